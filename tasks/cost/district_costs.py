"""Share each plan's totals out among the districts and streams of its sites, from the published rows alone.

A truck's own figures go to its trips by their hours, and a trip's figures to its sites by the tonnes lifted.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

import pyarrow as pa
import pyarrow.compute as pc

from schemas.tables.district_costs import DISTRICT_COSTS
from schemas.tables.plans import COST_PARTS, KWH_COLUMN, TOTAL_COLUMNS
from tasks.model.job import Part

Row = dict[str, Any]
Key = TypeVar("Key")

SOURCES = ("costs", "shifts", "trips", "stops", "unserved")
OF_A_TRUCK = ("vehicles", "shift_h", "overtime_h", "fixed_cost", "time_cost")
NOT_SHARED = ("sites", "tonnes", "total_cost")
TOTALS = tuple(column.name for column in (*TOTAL_COLUMNS, KWH_COLUMN))
OF_A_TRIP = ("trips", "capacity_t", *(name for name in TOTALS if name not in (*OF_A_TRUCK, *NOT_SHARED)))
OF_A_LIFT = ("district", "stream", "site_district", "site_stream", "vehicle_id", "trip", "location_id", "tonnes")


def district_costs(tables: Mapping[str, pa.Table]) -> pa.Table:
    """From one day's rows of each of SOURCES."""
    stops = tables["stops"]
    lifts = stops.filter(pc.equal(stops["kind"], "site")).select(OF_A_LIFT)
    sources = (tables["shifts"], tables["trips"], lifts, tables["unserved"])
    by_plan = [_grouped(rows.to_pylist(), "district", "stream") for rows in sources]
    return DISTRICT_COSTS.of(
        row
        for plan in tables["costs"].to_pylist()
        for row in _rows(plan, *(rows[plan["district"], plan["stream"]] for rows in by_plan))
    )


def part_of(row: Mapping[str, Any]) -> Part:
    """A site's own district and stream. In the first release's rows they are those of its plan."""
    return Part(row["site_district"] or row["district"], row["site_stream"] or row["stream"])


def _rows(plan: Row, shifts: list[Row], trips: list[Row], lifts: list[Row], unserved: list[Row]) -> Iterator[Row]:
    left_out = set(map(part_of, unserved))
    parts = sorted({*map(part_of, lifts), *left_out}) or [Part(plan["district"], plan["stream"])]
    if len(parts) == 1:
        rooms = {"capacity_t": _sum(trips, "capacity_t"), "shift_h": _sum(shifts, "shift_h")}
        yield plan | rooms | {"site_district": parts[0].district, "site_stream": parts[0].stream}
        return
    shared = _shared_out(parts, shifts, trips, lifts)
    for part in parts:
        own = [lift for lift in lifts if part_of(lift) == part]
        row = plan | {name: shared[part][name] for name in (*OF_A_TRUCK, *OF_A_TRIP)}
        yield row | {
            "site_district": part.district,
            "site_stream": part.stream,
            "status": "planned" if part not in left_out else "partial" if own else "failed",
            "sites": len({lift["location_id"] for lift in own}),
            "tonnes": _sum(own, "tonnes"),
            "total_cost": math.fsum(row[name] for name in COST_PARTS),
        }


def _shared_out(parts: list[Part], shifts: list[Row], trips: list[Row], lifts: list[Row]) -> dict[Part, Counter[str]]:
    shared = {part: Counter[str]() for part in parts}
    trips_of, lifts_of = _grouped(trips, "vehicle_id"), _grouped(lifts, "vehicle_id")
    for shift in shifts:
        truck, its_trips, its_lifts = (
            shift | {"vehicles": 1},
            trips_of[shift["vehicle_id"],],
            lifts_of[shift["vehicle_id"],],
        )
        of_the_day = _shares([(trip["trip"], trip["hours"]) for trip in its_trips])
        for trip in its_trips:
            figures = {name: (trip | {"trips": 1})[name] or 0 for name in OF_A_TRIP}
            figures |= {name: truck[name] * of_the_day[trip["trip"]] for name in OF_A_TRUCK}
            # A trip that lifts nothing is charged as its truck's whole day is.
            payers = [lift for lift in its_lifts if lift["trip"] == trip["trip"]] or its_lifts
            weights = [(part_of(lift), lift["tonnes"]) for lift in payers] or [(part, 0) for part in parts]
            for part, share in _shares(weights).items():
                shared[part].update({name: value * share for name, value in figures.items()})
    return shared


def _shares(weights: Sequence[tuple[Key, float]]) -> dict[Key, float]:
    """In proportion to the weights; where all are 0, each entry counts the same."""
    total, shares = math.fsum(weight for _, weight in weights), defaultdict[Key, float](float)
    for key, weight in weights:
        shares[key] += weight / total if total else 1 / len(weights)
    return shares


def _grouped(rows: Iterable[Row], *names: str) -> defaultdict[tuple[str, ...], list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[tuple(row[name] for name in names)].append(row)
    return groups


def _sum(rows: Iterable[Row], name: str) -> float:
    return math.fsum(row[name] or 0 for row in rows)
