"""reports/index.html: every published day's totals, which the page's script filters and groups."""

import calendar
import datetime as dt
import re
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from schemas.config import Config
from schemas.tables.declare import DATE, Table
from schemas.tables.district_costs import DISTRICT_COSTS
from schemas.tables.history import history_of
from schemas.tables.plans import COSTS, RUNS
from tasks.publish import published_dates
from tasks.publish.commit import transaction
from tasks.publish.issued_sql import view_name
from tasks.publish.parquet import DamagedFileError, decode_rows, parquet_path
from tasks.publish.store import Store, open_store
from tasks.publish.tables import dates_in
from tasks.report.by_district import by_district
from tasks.report.hindsight import issued_and_hindsight
from tasks.report.names import natural_order
from tasks.report.render import render

LABELS = ("date", "district", "stream", "currency", "status")
DECIMALS = {"vehicles": 4, "trips": 2, "sites": 0, "tonnes": 4, "km": 3, "empty_km": 1, "hours": 2, "co2_t": 5}
DECIMALS |= dict.fromkeys(("fixed_cost", "fuel_cost", "carbon_cost", "time_cost", "tipping_cost", "total_cost"), 4)


def write_dashboard(config: Config) -> None:
    # Read under the lock, so that of two runs the one that writes last has seen the other's day.
    with open_store(config) as store, transaction(store, "dashboard") as commit:
        costs, damaged = _read(store, COSTS, published_dates(config))
        shares, _ = _read(store, DISTRICT_COSTS, costs["date"].unique().to_pylist())
        pairs, damaged_history = _read_pairs(config, store, costs, shares)
        marks, hindsight = _marks(costs), _page_data(pairs, "issued") if pairs else None
        data = _page_data(by_district(costs, shares)) | {"hindsight": hindsight}
        page = render(
            "dashboard.html",
            marks=marks,
            has_rounds="rounds.html" in store.names_in("reports"),
            calendar_page=max(
                (name for name in store.names_in("reports") if re.fullmatch(r"calendar-[-\d]{10}\.html", name)),
                default=None,
            ),
            years=_calendar(marks),
            damaged=damaged,
            damaged_history=damaged_history,
            data=data,
        )
        commit({"reports/index.html": page.encode()})


def _read(store: Store, table: Table, dates: list[dt.date]) -> tuple[pa.Table, list[dt.date]]:
    """The rows of these days, and the days whose file is damaged: an old one must not stop tonight's run."""
    paths = [parquet_path(table, date) for date in dates]
    try:
        contents = store.read_many(paths)
    except OSError:
        contents = [_read_alone(store, path) for path in paths]
    days = {date: _decode(table, content, path) for date, path, content in zip(dates, paths, contents, strict=True)}
    rows = pa.concat_tables([table.of([]), *(rows for rows in days.values() if rows is not None)])
    return rows.combine_chunks(), [date for date in dates if days[date] is None]


def _read_alone(store: Store, path: str) -> bytes | None:
    """A file that cannot be read counts as an empty one, which is damaged."""
    try:
        return store.read(path)
    except OSError:
        return b""


def _decode(table: Table, content: bytes | None, path: str) -> pa.Table | None:
    try:
        rows = table.of([]) if content is None else decode_rows(table, content, path)
    except DamagedFileError:
        return None
    return None if any(rows[name].null_count for name in LABELS if name in rows.column_names) else rows


def _read_pairs(
    config: Config, store: Store, costs: pa.Table, shares: pa.Table
) -> tuple[pa.Table | None, list[dt.date]]:
    """The issued plans beside those made in hindsight, and the days that a damaged file leaves out."""
    if not (dates := dates_in(store, history_of(RUNS).name)):
        return None, []
    sources = (RUNS, *map(history_of, (RUNS, COSTS, DISTRICT_COSTS)))
    found = {view_name(table): _read(store, table, dates) for table in sources}
    damaged = sorted({date for _, days in found.values() for date in days})
    costs = costs.filter(pc.is_in(costs["date"], pa.array(set(dates) - set(damaged), DATE)))
    tables = {name: rows for name, (rows, _) in found.items()} | {COSTS.name: costs, DISTRICT_COSTS.name: shares}
    all_shares = pa.concat_tables([shares, tables[view_name(history_of(DISTRICT_COSTS))].select(shares.column_names)])
    return by_district(issued_and_hindsight(tables, config.timezone), all_shares), damaged


def _page_data(costs: pa.Table, *flags: str) -> dict[str, Any]:
    """The table column by column, with each label given once."""
    columns = {name: pc.round(costs[name], decimals).to_pylist() for name, decimals in DECIMALS.items()}
    columns |= {name: costs[name].cast(pa.int8()).to_pylist() for name in ("estimated", *flags)}
    for name in ("overtime_h", "kwh"):  # older days have none
        columns[name] = pc.round(costs[name].fill_null(0), 2).to_pylist()
    columns |= {name: costs[name].to_pylist() for name in ("usual_sites", "changed_sites")}
    columns["spread_h"] = pc.round(costs["spread_h"], 2).to_pylist()
    labels = {}
    for name in LABELS:
        texts = costs[name].cast(pa.string())
        labels[name] = sorted(texts.unique().to_pylist(), key=natural_order)
        columns[name] = pc.index_in(texts, pa.array(labels[name], pa.string())).to_pylist()
    return {"labels": labels, "columns": columns}


def _marks(costs: pa.Table) -> dict[dt.date, str]:
    """Each day as `incomplete`, `estimated` or `planned`, the first that is true of any of its plans."""
    days = costs.group_by("date").aggregate([("status", "distinct"), ("estimated", "any")])
    return {day["date"]: _mark(day["status_distinct"], day["estimated_any"]) for day in days.to_pylist()}


def _mark(statuses: list[str], is_estimated: bool) -> str:
    if statuses != ["planned"]:
        return "incomplete"
    return "estimated" if is_estimated else "planned"


def _calendar(dates: Iterable[dt.date]) -> dict[int, list[list[dt.date]]]:
    """By year, the newest first: all the days of each month that has a plan."""
    years = defaultdict(list)
    for year, month in sorted({(date.year, date.month) for date in dates}):
        years[year].append([dt.date(year, month, day + 1) for day in range(calendar.monthrange(year, month)[1])])
    return dict(reversed(years.items()))
