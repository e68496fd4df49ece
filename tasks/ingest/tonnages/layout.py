"""Bring a table of tonnages to one layout: a row for each weighing, with its date."""

import datetime as dt
import re
from dataclasses import replace

import numpy as np
import pandas as pd

from schemas.config.inputs import TonnageFiles
from schemas.inputs import SITES
from schemas.wording import some_of
from tasks.ingest.header import ColumnNames
from tasks.ingest.table import TOTAL_WORD, Table
from tasks.ingest.values.days import ANY_ORDER, date_text_in, readings_of
from tasks.ingest.values.moments import holds_dates, parse_moments
from tasks.ingest.values.text import as_text, fold, is_blank
from tasks.ingest.values.units import TONNES_PER, unit_within

NO_LIFT = "[-\N{EN DASH}\N{EM DASH}]*"
NUMBER_LIKE = r"^[-+]?[.,]?\d[\d.,' ]*[^\d]{0,10}$"
NOT_NET = re.compile(r"(?i)gross|\btar[ae]|brut|capa|kapa|max|limit|毛重|皮重")
QUANTITIES = {"quantity", "qty", "amount", "value", "menge", "hoeveelheid", "cantidad", "quantita", "quantite", "数量"}
DAY_IN_HEADER = re.compile(r"(.*?)(?: #\d+)?(?:[ T]00:00(?::00)?)?(?: ?[(\[].*[)\]])?")


def date_in_name(table: Table) -> str | None:
    return date_text_in(table.reading.file)


def expected_date(table: Table) -> dt.date | None:
    return readings_of(date_in_name(table) or "").get(ANY_ORDER)


def as_weighings(table: Table, options: TonnageFiles, timezone: str) -> Table:
    """The table with its columns settled. A row with a column per date gives several rows of the same number."""
    for ours, theirs in options.columns.items():
        # A folder may also hold lists without weights, and files that are dated by their name.
        if theirs and ours not in ("date", "tonnes"):
            table.require(ours, theirs)
    days = {name: day for name in table.unread if (day := _day_in_header(name))}
    if (
        days
        and "site_id" not in table
        and [name for name in table.unread if name not in days][:1] == [*table.cells][:1]
    ):
        table.candidates["site_id"] = [table.cells.columns[0]]  # a pivot table seldom names its first column
    table.require("site_id")
    if days and "date" not in table and not ("tonnes" in table and date_in_name(table)):
        return _unpivot(table, days)
    _settle_date(table, options, timezone)
    _settle_weight(table, options)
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


def _settle_date(table: Table, options: TonnageFiles, timezone: str) -> None:
    """The file's name must not date rows that carry other dates under a header that we do not know."""
    named = date_in_name(table)
    # `day` may hold the weekday, and `data` anything.
    if "date" in table and table.header_of("date").casefold() in ("day", "data") and not holds_dates(table["date"]):
        del table.candidates["date"]
    if "date" in table:
        return
    headers = [*table.unread, *table.candidates.get("time", [])] if options.columns.get("date") != "" else []
    dated = [name for name in headers if holds_dates(table.cells[name])]
    if (
        len(dated) == 1
        and not options.columns.get("date")
        and (not named or _on_one_day(table, dated[0], options, timezone))
    ):
        table.candidates = {ours: names for ours, names in table.candidates.items() if names != dated} | {"date": dated}
    elif dated:
        by_name = ', or date = "" to take the date in the file\'s name' if named else ""
        raise table.reading.error(f"{some_of(dated)} may hold the date; {table.naming('date', dated[0])}{by_name}")
    elif not named:
        table.require("date", options.columns.get("date"), ", or put the date in the file's name")


def _on_one_day(table: Table, header: str, options: TonnageFiles, timezone: str) -> bool:
    expected = expected_date(table)
    moments = parse_moments(table.cells[header], table.reading, options.date_order, timezone, expected)
    return expected is not None and bool(np.all(moments.dropna().dt.normalize() == pd.Timestamp(expected)))


def _settle_weight(table: Table, options: TonnageFiles) -> None:
    """A table without weights is a list of the sites that are due, unless some column of it could be weights."""
    wanted = options.columns.get("tonnes")
    if "tonnes" in table and not wanted and NOT_NET.search(header := table.header_of("tonnes")):
        raise table.reading.error(f"{header} may not be the net weight; {table.naming('tonnes')} to the column that is")
    if "tonnes" in table or wanted == "":
        return
    about_sites = {name for names in ColumnNames(SITES, {}).candidates(table.unread).values() for name in names}
    numeric = [
        name
        for name in table.unread
        if name not in about_sites and as_text(table.cells[name]).str.contains(NUMBER_LIKE).any()
    ]
    # A quantity may count containers or money, unless something gives it a unit of weight.
    has_unit = options.unit is not None or "unit" in table
    weighed = [name for name in numeric if unit_within(name) in TONNES_PER or (has_unit and fold(name) in QUANTITIES)]
    if not wanted and len(weighed) == 1 and not NOT_NET.search(weighed[0]):
        table.candidates["tonnes"] = weighed
    elif numeric:
        missing = f"no column {wanted!r}, which the config names for tonnes" if wanted else "no column tonnes"
        raise table.reading.error(
            f"{missing}, but there are numbers in {some_of(numeric)}; {table.naming('tonnes', numeric[0])}, "
            'or tonnes = "" if it only lists the sites that are due'
        )
    elif not is_blank(table["site_id"]).all():
        table.reading.facts["weights"] = "none, so it lists the sites that are due, and they are forecast"
