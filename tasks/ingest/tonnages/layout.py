"""Bring a table of tonnages to one layout: a row for each weighing, with its date."""

import re
from dataclasses import replace

import pandas as pd

from schemas.config.inputs import TonnageFiles
from schemas.wording import some_of
from tasks.ingest.sites.keys import SiteKeys
from tasks.ingest.table import TOTAL_WORD, Table
from tasks.ingest.tonnages.date_column import date_in_name, settle_date
from tasks.ingest.tonnages.site_column import settle_site
from tasks.ingest.tonnages.stream_column import settle_stream
from tasks.ingest.tonnages.unit_column import settle_unit
from tasks.ingest.tonnages.weight_column import settle_weight
from tasks.ingest.values.days import date_text_in, readings_of
from tasks.ingest.values.text import as_text
from tasks.ingest.values.units import unit_within

NO_LIFT = "[-\N{EN DASH}\N{EM DASH}]*"
DAY_IN_HEADER = re.compile(r"(.*?)(?: #\d+)?(?:[ T]00:00(?::00)?)?(?: ?[(\[].*[)\]])?")


def as_weighings(table: Table, options: TonnageFiles, keys: SiteKeys, timezone: str) -> Table:
    """The table with its columns settled. A row with a column per date gives several rows of the same number."""
    for ours, theirs in options.columns.items():
        # A folder may also hold lists without weights, and files that are dated by their name.
        if theirs and ours not in ("date", "tonnes"):
            table.require(ours, theirs)
    if "tare" not in options.columns:
        table.candidates.pop("tare", None)
    days = {name: day for name in table.unread if (day := _day_in_header(name))}
    if (
        days
        and "site_id" not in table
        and [name for name in table.unread if name not in days][:1] == [*table.cells][:1]
    ):
        table.candidates["site_id"] = [table.cells.columns[0]]  # a pivot table seldom names its first column
    settle_site(table, keys, [name for name in table.unread if name not in days])
    if days and "date" not in table and not ("tonnes" in table and date_in_name(table)):
        settle_unit(table, options.unit)
        settle_stream(table)
        return _unpivot(table, days)
    settle_date(table, timezone)
    settle_unit(table, options.unit)
    settle_stream(table)
    settle_weight(table, options.unit)
    table.describe_columns()
    return table


def _day_in_header(name: str) -> str | None:
    day = match[1] if (match := DAY_IN_HEADER.fullmatch(name.replace("\n", " "))) else ""
    return day if readings_of(day) else date_text_in(name)


def _unpivot(table: Table, days: dict[str, str]) -> Table:
    """One column per date. Here a blank cell means that the site was not due."""
    table.candidates.pop("tonnes", None)  # the total of each site
    table.candidates.pop("time", None)
    others = [name for name in table.unread if name not in days]
    if doubtful := [name for name in others if re.match(r"\d|.*\d[-./]\d", name) and not TOTAL_WORD.search(name)]:
        raise table.reading.error(f"it has a column per date, but {some_of(doubtful)} is no date; correct the header")
    kept = {ours: table[ours] for ours in table.candidates}
    table.reading.facts["columns"] = f"site_id = {table.header_of('site_id')}, and one column per date"
    units = {unit_within(name) for name in days} - {None}
    if len(units) > 1:
        raise table.reading.error("its columns have different units; convert them to one")
    weight = f"weight ({units.pop()})" if units else "weight"
    columns = []
    for name, day in days.items():
        lifted = ~as_text(table.cells[name]).str.fullmatch(NO_LIFT)
        columns.append(pd.DataFrame({**kept, "date": day, weight: table.cells[name]})[lifted])
    cells = pd.concat(columns).sort_index(kind="stable")
    candidates = {ours: [ours] for ours in (*kept, "date")} | {"tonnes": [weight]}
    return replace(table, cells=cells, candidates=candidates, overflows=table.overflows[cells.index])
