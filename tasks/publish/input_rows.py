"""The rows that record a day's input: its sites, vehicle types, facilities and rejected rows."""

import datetime as dt
import hashlib
import json
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from schemas.config import Config
from schemas.config.fleet import Station, VehicleType
from schemas.dates import WEEKDAYS
from schemas.tables.declare import DATE, TEXT, Table
from schemas.tables.dimensions import FACILITIES, SITES, VEHICLE_TYPES
from schemas.tables.links import FACILITY_KEY, SITE_KEY, TYPE_KEY
from schemas.tables.plans import REJECTS, STOPS, UNSERVED
from schemas.windows import clocks_text
from tasks.model.day import Day
from tasks.publish.parquet import conform, with_links

DIMENSION_KEYS = {SITES.name: SITE_KEY.name, VEHICLE_TYPES.name: TYPE_KEY.name, FACILITIES.name: FACILITY_KEY.name}

# By column, how a value becomes text.
Formats = Mapping[str, Callable[[Any], str | None]]


def input_rows(config: Config, day: Day) -> dict[str, pa.Table]:
    as_of = {"date": day.date}
    depots = [depot.model_dump() | {"kind": "depot", "facility_id": depot.id} for depot in config.depots]
    return {
        SITES.name: _sites(day),
        VEHICLE_TYPES.name: VEHICLE_TYPES.of(as_of | _vehicle_type(vehicle) for vehicle in config.vehicles),
        FACILITIES.name: FACILITIES.of(as_of | row for row in (*depots, *map(_station, config.stations))),
        REJECTS.name: _from_frame(REJECTS, day.rejects, day.date, {}),
    }


def rows_digest(rows: pa.Table) -> str:
    """Of the values alone: Arrow's own buffers also hold padding and what slicing left behind."""
    text = pa.BufferOutputStream()
    pyarrow.csv.write_csv(rows, text)
    return hashlib.sha256(text.getvalue()).hexdigest()[:32]


def still_named(table: Table, earlier: pa.Table, current: pa.Table, plans: Mapping[str, pa.Table]) -> pa.Table:
    """Earlier rows that have left the input, though a plan that stays published still refers to them."""
    if (key := DIMENSION_KEYS.get(table.name)) is None or not len(earlier):
        return table.of([])
    facts = [with_links(fact, plans[fact.name]) for fact in (STOPS, UNSERVED)]
    named = {value for rows in facts if key in rows.column_names for value in rows[key].to_pylist()}
    missing = named - set(with_links(table, current)[key].to_pylist())
    return earlier.filter(pc.is_in(with_links(table, earlier)[key], pa.array(missing, TEXT)))


def _sites(day: Day) -> pa.Table:
    formats: Formats = {
        "open": clocks_text,
        "close": clocks_text,
        "vehicles": _joined,
        "days": lambda days: _joined(WEEKDAYS[weekday] for weekday in days),
    }
    stretches = day.sites.get("stretch", [None] * len(day.sites))
    sites = day.sites.assign(
        length_km=[its.length_km if its else None for its in stretches],
        direction=[its and ("either" if its.either else "forward") for its in stretches],
    )
    return _from_frame(SITES, sites, day.date, formats)


def _from_frame(table: Table, frame: pd.DataFrame, date: dt.date, formats: Formats) -> pa.Table:
    names = [name for name in table.schema.names if name in frame and name != "date"]
    columns = {name: _array(frame[name], formats.get(name)) for name in names}
    return conform(table, pa.table({"date": pa.repeat(pa.scalar(date, DATE), len(frame)), **columns}))


def _array(column: pd.Series, as_text: Callable[[Any], str | None] | None) -> pa.Array:
    if as_text is None:
        return pa.array(column, from_pandas=True)
    codes, values = column.factorize()
    return pa.array(map(as_text, values), TEXT).take(pa.array(codes, mask=codes < 0))


def _vehicle_type(vehicle: VehicleType) -> dict[str, Any]:
    return vehicle.model_dump() | {
        "vehicle_type": vehicle.id,
        "depot_id": vehicle.depot,
        "shift_start": clocks_text(vehicle.shift_start),
        "end_depot_id": vehicle.last_depot,
        "latest_start": clocks_text(vehicle.latest_start),
        "max_overtime_h": vehicle.overtime.hours if vehicle.overtime else None,
        "overtime_cost_per_h": vehicle.overtime.cost_per_h if vehicle.overtime else None,
        "break_at": _joined(vehicle.break_rule.at) if vehicle.break_rule else None,
        "break_min": vehicle.break_rule.minutes if vehicle.break_rule else None,
        "districts": _joined(vehicle.districts),
        "stations": _joined(vehicle.stations),
        "streams": _joined(vehicle.streams),
        "compartments": json.dumps(vehicle.compartments, ensure_ascii=False) if vehicle.compartments else None,
        **(vehicle.battery.model_dump() if vehicle.battery else {}),
    }


def _station(station: Station) -> dict[str, Any]:
    return station.model_dump() | {
        "kind": "station",
        "facility_id": station.id,
        "open": clocks_text(station.open),
        "close": clocks_text(station.close),
        "streams": _joined(station.streams),
    }


def _joined(names: Iterable[str] | None) -> str | None:
    return None if names is None else "|".join(names)
