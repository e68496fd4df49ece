"""reports/index.html: every published day's totals, which the page's script filters and groups."""

import calendar
import datetime as dt
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from schemas.config import Config
from schemas.tables.plans import COSTS
from tasks.publish import published_dates, read_day, write_file
from tasks.report.names import natural_order
from tasks.report.render import render

READERS = 8  # an object store takes its time over each small file
LABELS = ("date", "district", "stream", "currency", "status")
DECIMALS = {"vehicles": 0, "trips": 0, "sites": 0, "tonnes": 4, "km": 3, "empty_km": 1, "hours": 2, "co2_t": 5}
DECIMALS |= dict.fromkeys(("fixed_cost", "fuel_cost", "carbon_cost", "time_cost", "tipping_cost", "total_cost"), 4)


def write_dashboard(config: Config) -> None:
    with ThreadPoolExecutor(READERS) as pool:
        days = list(pool.map(lambda date: read_day(config, COSTS.name, date), published_dates(config)))
    costs = pa.concat_tables([COSTS.of([]), *days]).combine_chunks()
    marks = _marks(costs)
    page = render("dashboard.html", marks=marks, years=_calendar(sorted(marks)), data=_page_data(costs))
    write_file(config, "reports/index.html", page.encode())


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
    return {
        day["date"]: (
            "incomplete"
            if day["status_distinct"] != ["planned"]
            else "estimated"
            if day["estimated_any"]
            else "planned"
        )
        for day in days.to_pylist()
    }


def _calendar(dates: list[dt.date]) -> dict[int, list[list[dt.date]]]:
    """By year, the newest first: all the days of each month that has a plan."""
    years = defaultdict(list)
    for year, month in sorted({(date.year, date.month) for date in dates}, reverse=True):
        years[year].append([dt.date(year, month, day + 1) for day in range(calendar.monthrange(year, month)[1])])
    return years
