"""Everything that is known about one day before any route is sought."""

import datetime as dt
import difflib
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from schemas.config import Config
from schemas.errors import InputError, NoInputError
from tasks.ingest.inputs import Inputs
from tasks.job import Job, Place

HISTORY = dt.timedelta(weeks=16)


@dataclass(frozen=True)
class Day:
    date: dt.date
    jobs: tuple[Job, ...]  # one per district and stream with a site due
    districts: tuple[str, ...] | None  # those that the user chose; None for all
    sites: pd.DataFrame  # the registry as of this day, as Inputs.sites
    rejects: pd.DataFrame  # as Inputs.rejects
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()  # for the summary, such as where the list of due sites came from


def load_inputs(config: Config, first: dt.date, last: dt.date) -> Inputs:
    """The inputs of these days, with the history that checks and forecasts need."""
    from tasks.ingest import read_inputs

    require_plannable(config)
    return read_inputs(config, first - HISTORY, last)


def prepare_day(
    config: Config,
    inputs: Inputs,
    date: dt.date,
    districts: Sequence[str] | None = None,
    *,
    today: dt.date | None = None,
    fill_days: bool = True,
) -> Day:
    """The day's jobs. With `fill_days`, a future day without rows is forecast whole; blank weights always are."""
    from tasks.validate import check_day

    require_plannable(config)
    chosen = _known_districts(inputs, districts)
    warnings = check_day(config, inputs, date)
    sites = inputs.sites_on(date)
    due = inputs.tonnages[inputs.tonnages["date"] == pd.Timestamp(date)].merge(sites, on="site_id")
    if chosen:
        due = due[due["district"].isin(chosen)]
    if due.empty:
        raise NoInputError(f"no site is due on {date}")
    rejects = inputs.rejects[inputs.rejects["date"].isna() | (inputs.rejects["date"] == pd.Timestamp(date))]
    warnings = list(dict.fromkeys([*inputs.warnings, *warnings]))
    return Day(date, _jobs(config, date, due), chosen, sites, rejects, tuple(warnings))


def require_plannable(config: Config) -> None:
    sections = {
        "[sites]": config.sites,
        "[tonnages]": config.tonnages,
        "[[depots]]": config.depots,
        "[[stations]]": config.stations,
        "[[vehicles]]": config.vehicles,
    }
    if missing := [name for name, section in sections.items() if not section]:
        raise InputError(f"the config needs {' and '.join(missing)} to plan; `wasteroute init` writes an example")


def _known_districts(inputs: Inputs, districts: Sequence[str] | None) -> tuple[str, ...] | None:
    if not districts:
        return None
    known = sorted(inputs.sites["district"].unique())
    for name in districts:
        if name not in known:
            nearest = difflib.get_close_matches(name, known, n=1)
            mend = f"did you mean {nearest[0]!r}?" if nearest else f"choose from {', '.join(known)}"
            raise InputError(f"no site is in the district {name!r}; {mend}")
    return tuple(sorted(set(districts)))


def _jobs(config: Config, date: dt.date, due: pd.DataFrame) -> tuple[Job, ...]:
    """Everything is sorted, so that the order of a file's rows never changes a plan."""
    places = defaultdict(list)
    for row in due.astype(object).where(due.notna(), None).sort_values("site_id").itertuples():
        places[row.district, row.stream].append(_place(config, row))
    return tuple(Job(config, date, *key, tuple(places[key])) for key in sorted(places))


def _place(config: Config, row: Any) -> Place:
    usual_min = config.sites.service_min if config.sites else 0
    return Place(
        "site",
        row.site_id,
        float(row.lon),
        float(row.lat),
        name=row.name,
        work_min=float(usual_min if row.service_min is None else row.service_min),
        open=row.open,
        close=row.close,
        vehicles=row.vehicles,
        kerbside=bool(row.kerbside),
        tonnes=float(row.tonnes),
    )
