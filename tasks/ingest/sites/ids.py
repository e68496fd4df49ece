"""One site to an id and day."""

from itertools import combinations

import pandas as pd

from tasks.ingest.reading import REPEATED, Verdicts
from tasks.ingest.sites.id_column import SAME_PLACE_DEG, likely_ids
from tasks.ingest.sites.notes import joined_notes
from tasks.ingest.table import Table

CONFLICT = "id used for different sites"
MOST_PERIODS = 400  # more rows to one id mean that the column holds no ids


def derive_ids(sites: pd.DataFrame, table: Table, sound: pd.Series) -> pd.Series:
    """The place itself, so that an id outlasts any change to the other rows. Sites at one place are numbered."""
    ids = pd.Series([_place_id(*point) for point in sites[["lon", "lat"]].to_numpy()], sites.index, dtype="str")
    shared = sound & ids.duplicated(keep=False)
    by_content = table.row_texts(shared)[shared].sort_values(kind="stable").index
    numbers = ids[by_content].groupby(ids).cumcount() + 1
    later = numbers.index[numbers > 1]
    ids[later] = ids[later] + "_" + numbers[later].astype("str")
    if "site_id" not in table.options.columns:
        choices = [{"site_id": name} for name in likely_ids(table, sites[["lon", "lat"]])[:3]]
        table.reading.warn(
            f"no column of ids was found, so ids such as {ids[sound].iloc[0]} are derived from the places; "
            + table.offer(*choices, ({"site_id": ""}, "to keep them"))
        )
    return ids


def _place_id(lon: float, lat: float) -> str:
    """Letters in place of signs: a spreadsheet takes a leading minus for a formula."""
    return f"{abs(lat):.6f}{'S' if lat < 0 else 'N'}_{abs(lon):.6f}{'W' if lon < 0 else 'E'}"


def reject_repeated_ids(sites: pd.DataFrame, verdicts: Verdicts) -> None:
    """Rows that are valid on the same day must agree. If they do not, there is no telling which is right."""
    sound = sites[verdicts.sound]
    repeats, conflicts = set(), set()
    for _, group in sound[sound["site_id"].duplicated(keep=False)].groupby("site_id"):
        distinct: dict[int, dict] = {}
        for row, site in group.to_dict("index").items():
            if twins := [first for first, other in distinct.items() if _same_site(site, other)]:
                repeats.add(row)
                if site["priority"] > distinct[twins[0]]["priority"]:  # a site is as urgent as its most urgent bin
                    sites.loc[twins[0], "priority"] = distinct[twins[0]]["priority"] = site["priority"]
                if site["notes"]:
                    notes = joined_notes(distinct[twins[0]]["notes"], site["notes"])
                    sites.loc[twins[0], "notes"] = distinct[twins[0]]["notes"] = notes
            else:
                distinct[row] = site
            if len(distinct) > MOST_PERIODS:
                conflicts.update(group.index)
                break
        for (row, site), (other_row, other) in combinations(distinct.items(), 2):
            if not (site["valid_to"] < other["valid_from"] or other["valid_to"] < site["valid_from"]):
                conflicts |= {row, other_row}
    for rows, reason in ((conflicts, CONFLICT), (repeats, REPEATED)):
        verdicts.reject(sites.index.isin(rows), reason, sites["site_id"])


def _same_site(site: dict, other: dict) -> bool:
    near = all(abs(site[axis] - other[axis]) <= SAME_PLACE_DEG for axis in ("lon", "lat"))
    # NaT is one object, and a list compares by identity first.
    rules = site.keys() - {"lon", "lat", "name", "notes", "priority"}
    return near and [site[name] for name in rules] == [other[name] for name in rules]
