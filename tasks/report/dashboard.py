"""reports/index.html: every published day's totals, which the page's script filters and groups."""

import calendar
import datetime as dt
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from schemas.config import Config
from schemas.tables.plans import COSTS
from tasks.publish import published_dates
from tasks.publish.commit import transaction
from tasks.publish.parquet import DamagedFileError, decode_rows, parquet_path
from tasks.publish.store import Store, open_store
from tasks.report.names import natural_order
from tasks.report.render import render

LABELS = ("date", "district", "stream", "currency", "status")
DECIMALS = {"vehicles": 0, "trips": 0, "sites": 0, "tonnes": 4, "km": 3, "empty_km": 1, "hours": 2, "co2_t": 5}
DECIMALS |= dict.fromkeys(("fixed_cost", "fuel_cost", "carbon_cost", "time_cost", "tipping_cost", "total_cost"), 4)


def write_dashboard(config: Config) -> None:
    # Read under the lock, so that of two runs the one that writes last has seen the other's day.
    with open_store(config) as store, transaction(store, "dashboard") as commit:
        costs, damaged = _read_costs(store, published_dates(config))
        marks = _marks(costs)
        page = render("dashboard.html", marks=marks, years=_calendar(marks), damaged=damaged, data=_page_data(costs))
        commit({"reports/index.html": page.encode()})


def _read_costs(store: Store, dates: list[dt.date]) -> tuple[pa.Table, list[dt.date]]:
    """The costs of all days, and the days whose file is damaged: an old one must not stop tonight's run."""
    days, damaged = [COSTS.of([])], []
    paths = [parquet_path(COSTS, date) for date in dates]
    for date, path, content in zip(dates, paths, store.read_many(paths), strict=True):
        try:
            if content is not None:
                days.append(decode_rows(COSTS, content, path))
        except DamagedFileError:
            damaged.append(date)
    return pa.concat_tables(days).combine_chunks(), damaged


def _page_data(costs: pa.Table) -> dict[str, Any]:
    """The table column by column, with each label given once."""
    columns = {name: pc.round(costs[name], decimals).to_pylist() for name, decimals in DECIMALS.items()}
    columns["estimated"] = costs["estimated"].cast(pa.int8()).to_pylist()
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
