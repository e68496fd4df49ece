"""Check a plan against every rule, and name each breach."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from tasks.cost.timetable import SLACK_S
from tasks.model.clock import break_span, opening_spans
from tasks.model.job import Job
from tasks.model.plan import Plan, Shift, Stop

SLACK_T = 1e-7


class Breach(NamedTuple):
    rule: str
    detail: str
    vehicle_id: str | None = None
    location_id: str | None = None


def find_breaches(plan: Plan) -> list[Breach]:
    breaches = [*_fleet_breaches(plan), *_coverage_breaches(plan)]
    for shift in plan.shifts:
        breaches += _shift_breaches(plan.job, shift)
        for stop in shift.stops:
            location_id = plan.job.places[stop.place].id
            breaches += [Breach(*found, shift.vehicle_id, location_id) for found in _at_stop(plan.job, shift, stop)]
    return breaches


def _fleet_breaches(plan: Plan) -> Iterator[Breach]:
    for vehicle, used in Counter(shift.vehicle for shift in plan.shifts).items():
        if vehicle.count is not None and used > vehicle.count:
            yield Breach("count", f"{used} trucks of type {vehicle.id} are used, of {vehicle.count}")


def _coverage_breaches(plan: Plan) -> Iterator[Breach]:
    visits = defaultdict(list)
    for shift in plan.shifts:
        for stop in shift.stops:
            if stop.kind == "site":
                visits[stop.place].append((stop.tonnes, plan.job.capacity_t(shift.vehicle)))
    left_t = {entry.place: entry.tonnes for entry in plan.unserved}
    for index, site in enumerate(plan.job.sites):
        accounted_t = sum(tonnes for tonnes, _ in visits[index]) + left_t.get(index, 0)
        if not visits[index] and index not in left_t:
            yield Breach("missed", f"{site.id} is due but not visited", location_id=site.id)
        elif not math.isclose(accounted_t, site.tonnes, abs_tol=SLACK_T):
            yield Breach("tonnes", f"{site.id} yields {accounted_t:g} t of {site.tonnes:g} t", location_id=site.id)
        if len(visits[index]) > 1 and site.tonnes <= max(capacity_t for _, capacity_t in visits[index]):
            yield Breach("repeated", f"{site.id} is visited {len(visits[index])} times", location_id=site.id)


def _shift_breaches(job: Job, shift: Shift) -> Iterator[Breach]:
    vehicle, name = shift.vehicle, shift.vehicle_id
    lifts_t = [stop.tonnes for stop in shift.stops if stop.kind == "site"]
    if [stop.kind for stop in shift.stops if stop.kind != "break"][-2] != "station":
        yield Breach("tip_last", "returns to the depot without tipping", name)
    if shift.hours > vehicle.shift_h + SLACK_S / 3600:
        yield Breach("shift_h", f"works {shift.hours:.2f} h of {vehicle.shift_h:g} h", name)
    if vehicle.max_day_t is not None and sum(lifts_t) > vehicle.max_day_t + SLACK_T:
        yield Breach("max_day_t", f"collects {sum(lifts_t):.2f} t of {vehicle.max_day_t:g} t", name)
    if vehicle.max_stops is not None and len(lifts_t) > vehicle.max_stops:
        yield Breach("max_stops", f"makes {len(lifts_t)} stops of {vehicle.max_stops}", name)
    span = break_span(job, vehicle)
    if span and shift.stops[-1].arrival_s > span.until_s + SLACK_S:
        starts_s = [stop.start_s for stop in shift.stops if stop.kind == "break"]
        if not any(span.from_s <= start_s <= span.until_s + SLACK_S for start_s in starts_s):
            yield Breach("break", "the driver has no break within its window", name)


def _at_stop(job: Job, shift: Shift, stop: Stop) -> Iterator[tuple[str, str]]:
    place, vehicle = job.places[stop.place], shift.vehicle
    if stop.kind == "break":
        return
    if not math.isfinite(stop.leg_km + stop.leg_min):
        yield "unreachable", f"there is no way to {place.id} from the stop before"
    if not place.admits(vehicle):
        yield "vehicles", f"{place.id} is closed to type {vehicle.id}"
    if not any(from_s <= stop.start_s <= until_s + SLACK_S for from_s, until_s in opening_spans(job, vehicle, place)):
        yield "window", f"{place.id} is reached outside its hours"
    if stop.load_t > job.capacity_t(vehicle) + SLACK_T >= stop.arrival_load_t:
        yield "capacity_t", f"holds {stop.load_t:.2f} t of {job.capacity_t(vehicle):g} t after {place.id}"
