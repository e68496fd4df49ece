"""A published day, read back and grouped by truck."""

import datetime as dt
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import pyarrow as pa
from shapely import LineString, from_wkb

from schemas.config import Config
from tasks.publish import read_day
from tasks.report.names import file_stems, natural_order

Row = dict[str, Any]
TruckKey = tuple[str, str, str]

TABLES = ("costs", "shifts", "trips", "stops", "unserved", "rejects", "runs")


@dataclass(frozen=True)
class Trip:
    totals: Row
    stops: list[Row]
    line: LineString


@dataclass(frozen=True)
class Truck:
    shift: Row
    trips: list[Trip]
    file_stem: str

    @property
    def stops(self) -> list[Row]:
        return [stop for trip in self.trips for stop in trip.stops]

    @property
    def estimated(self) -> bool:
        return any(stop["estimated"] for stop in self.stops)


@dataclass(frozen=True)
class PublishedDay:
    date: dt.date
    tables: dict[str, pa.Table]
    plans: list[Row]
    trucks: list[Truck]
    unserved: list[Row]  # with the site's name and position


def read_published_day(config: Config, date: dt.date) -> PublishedDay:
    tables = {name: read_day(config, name, date) for name in TABLES}
    plans = sorted(tables["costs"].to_pylist(), key=lambda plan: natural_order(plan["district"], plan["stream"]))
    return PublishedDay(date, tables, plans, _trucks(config, date, tables), _locate(config, date, tables["unserved"]))


def _trucks(config: Config, date: dt.date, tables: dict[str, pa.Table]) -> list[Truck]:
    lines = {
        (_truck(row), row["trip"]): from_wkb(row["geometry"])
        for row in read_day(config, "trip_lines", date).to_pylist()
    }
    stops: dict[tuple[TruckKey, int], list[Row]] = defaultdict(list)
    for stop in tables["stops"].sort_by("seq").to_pylist():
        stops[_truck(stop), stop["trip"]].append(stop)
    trips: dict[TruckKey, list[Trip]] = defaultdict(list)
    for totals in tables["trips"].sort_by("trip").to_pylist():
        key = _truck(totals), totals["trip"]
        trips[_truck(totals)].append(Trip(totals, stops[key], lines[key]))
    shifts = sorted(tables["shifts"].to_pylist(), key=lambda shift: natural_order(*_truck(shift)))
    stems = file_stems([_truck(shift) for shift in shifts])
    return [Truck(shift, trips[_truck(shift)], stem) for shift, stem in zip(shifts, stems, strict=True)]


def _truck(row: Row) -> TruckKey:
    return row["district"], row["stream"], row["vehicle_id"]


def _locate(config: Config, date: dt.date, unserved: pa.Table) -> list[Row]:
    if not unserved.num_rows:
        return []
    sites = read_day(config, "sites", date).select(["site_id", "name", "lon", "lat"]).to_pylist()
    by_id = {site["site_id"]: site for site in sites}
    unknown = dict.fromkeys(("name", "lon", "lat"))
    return [by_id.get(row["site_id"], unknown) | row for row in unserved.to_pylist()]
