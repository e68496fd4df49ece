"""A plan as rows of the published tables."""

import datetime as dt
import json
import math
from collections.abc import Iterator, Sequence
from typing import Any

import pyarrow as pa

from schemas.config.pools import STREAM_JOINER
from schemas.tables.district_costs import DISTRICT_COSTS
from schemas.tables.plans import COSTS, SHIFTS, STOPS, TRIPS, UNSERVED
from tasks.cost.crews import crew_figures, usual_vehicle_id
from tasks.cost.district_costs import district_costs
from tasks.cost.drive import overtime_h
from tasks.model.job import Job, Place
from tasks.model.plan import Costs, Plan, Shift, Stop

Row = dict[str, Any]


def tabulate(plan: Plan, run_id: str) -> dict[str, pa.Table]:
    """The tables stops, trips, shifts, costs, unserved and district_costs, by name."""
    rows = {STOPS: _stops(plan), TRIPS: _trips(plan), SHIFTS: _shifts(plan), COSTS: _costs(plan)}
    rows[UNSERVED] = _unserved(plan)
    key = plan_columns(plan.job, run_id)
    tables = {table.name: table.of(key | row for row in its_rows) for table, its_rows in rows.items()}
    return tables | {DISTRICT_COSTS.name: district_costs(tables)}


def plan_columns(job: Job, run_id: str) -> Row:
    return {"date": job.date, "district": job.district, "stream": job.stream, "run_id": run_id}


def site_columns(job: Job, site: Place) -> Row:
    return {"site_district": job.district_of(site), "site_stream": job.stream_of(site)}


def _stops(plan: Plan) -> Iterator[Row]:
    for shift in plan.shifts:
        for seq, stop in enumerate(shift.stops):
            place = plan.job.places[stop.place]
            yield {
                **_truck(shift),
                "trip": stop.trip,
                "seq": seq,
                "kind": stop.kind,
                "location_id": place.id,
                "name": place.name,
                "lon": place.lon,
                "lat": place.lat,
                "snap_m": stop.snap_m,
                "tonnes": stop.tonnes,
                "estimated": stop.kind == "site" and place.estimated,
                "load_t": stop.load_t,
                "arrival": _moment(shift, stop.arrival_s),
                "departure": _moment(shift, stop.departure_s),
                "wait_min": (stop.start_s - stop.arrival_s) / 60,
                "leg_km": stop.leg_km,
                "leg_min": stop.leg_min,
                "reversed": stop.reversed,
                "along_km": stop.along_km,
                "usual_vehicle_id": usual_vehicle_id(place) if stop.kind == "site" else None,
                **_money(stop.costs),
                **_on_board(shift, stop, place),
                **(site_columns(plan.job, place) if stop.kind == "site" else {}),
            }


def _trips(plan: Plan) -> Iterator[Row]:
    for shift in plan.shifts:
        for trip, stops in enumerate(shift.trips, start=1):
            yield {
                **_truck(shift),
                "trip": trip,
                "station_id": next((plan.job.places[s.place].id for s in stops if s.kind == "station"), None),
                "capacity_t": _trip_capacity_t(plan.job, shift, stops),
                **_totals(stops),
                "site_stream": _streams_lifted(plan.job, stops),
            }


def _shifts(plan: Plan) -> Iterator[Row]:
    for shift in plan.shifts:
        yield {
            **_truck(shift),
            "depot_id": shift.vehicle.depot,
            "departure": _moment(shift, shift.stops[0].departure_s),
            "arrival": _moment(shift, shift.stops[-1].arrival_s),
            "shift_h": shift.vehicle.shift_h,
            "end_depot_id": shift.vehicle.last_depot,
            "overtime_h": overtime_h(shift.vehicle, shift.hours * 3600),
            "trips": len(shift.trips),
            **_totals(shift.stops),
        }


def _costs(plan: Plan) -> Iterator[Row]:
    yield {
        "status": plan.status,
        "estimated": any(site.estimated for site in plan.job.sites),
        "currency": plan.job.config.currency,
        "vehicles": len(plan.shifts),
        **crew_figures(plan),
        "overtime_h": math.fsum(overtime_h(shift.vehicle, shift.hours * 3600) for shift in plan.shifts),
        "trips": sum(len(shift.trips) for shift in plan.shifts),
        **_totals([stop for shift in plan.shifts for stop in shift.stops]),
    }


def _unserved(plan: Plan) -> Iterator[Row]:
    for place, tonnes, reason in plan.unserved:
        site = plan.job.sites[place]
        row = {"site_id": site.id, "tonnes": tonnes, "reason": reason, "snap_m": _snap_m(plan, place)}
        yield row | site_columns(plan.job, site) | {"usual_vehicle_id": usual_vehicle_id(site)}


def _on_board(shift: Shift, stop: Stop, place: Place) -> Row:
    """The battery and the compartments."""
    loads_t = {stream: round(stop.on_board_t.get(stream, 0), 9) for stream in shift.vehicle.compartments or ()}
    is_plugged_in = shift.vehicle.battery and stop.kind == "station" and place.charger_kw
    return {
        "charge_kwh": stop.charge_kwh,
        "charge_min": stop.charge_s / 60 if is_plugged_in else None,
        "compartments_t": json.dumps(loads_t, ensure_ascii=False) if loads_t else None,
        "tipped_streams": "|".join(stop.tipped) or None,
    }


def _trip_capacity_t(job: Job, shift: Shift, trip: Sequence[Stop]) -> float:
    """The room that its tip frees, so that a load that passes two stations counts once in a load factor."""
    vehicle, tip = shift.vehicle, next((stop for stop in trip if stop.kind == "station"), None)
    if tip is None or not vehicle.may_chain_stations:
        return job.capacity_t(vehicle, next((job.sites[stop.place] for stop in trip if stop.kind == "site"), None))
    return min(vehicle.capacity_t, math.fsum(job.stream_capacity_t(vehicle, stream) for stream in tip.tipped))


def _streams_lifted(job: Job, stops: Sequence[Stop]) -> str | None:
    streams = {job.stream_of(job.sites[stop.place]) for stop in stops if stop.kind == "site"}
    return STREAM_JOINER.join(sorted(streams)) or None


def _truck(shift: Shift) -> Row:
    return {"vehicle_id": shift.vehicle_id, "vehicle_type": shift.vehicle.id}


def _totals(stops: Sequence[Stop]) -> Row:
    return {
        "sites": len({stop.place for stop in stops if stop.kind == "site"}),
        "tonnes": math.fsum(stop.tonnes for stop in stops),
        "km": math.fsum(stop.km for stop in stops),
        "along_km": math.fsum(stop.along_km for stop in stops),
        "empty_km": math.fsum(stop.leg_km if stop.tonnes else stop.km for stop in stops if stop.arrival_load_t == 0),
        "hours": math.fsum(stop.leg_min * 60 + stop.departure_s - stop.arrival_s for stop in stops) / 3600,
        **_money(Costs.sum(stop.costs for stop in stops)),
    }


def _money(costs: Costs) -> Row:
    return vars(costs) | {"total_cost": costs.total_cost}


def _snap_m(plan: Plan, place: int) -> float | None:
    return None if plan.snap_m is None or math.isnan(plan.snap_m[place]) else plan.snap_m[place]


def _moment(shift: Shift, elapsed_s: float) -> dt.datetime:
    return shift.start + dt.timedelta(milliseconds=round(elapsed_s * 1000))
