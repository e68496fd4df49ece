"""How far each truck of a published plan has come, by the plan and by all that was reported of it."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace

from tasks.cost.timetable import SLACK_S
from tasks.model.changes import Amendment
from tasks.model.job import Job
from tasks.model.plan import Shift
from tasks.replan.trucks import Truck, seconds_into, truck_at


def truck_now(job: Job, shift: Shift, now: dt.datetime | None, earlier: Sequence[Amendment]) -> Truck:
    """A delay is booked at the stop after those that stayed. Until the truck sets out for that, it is still owed."""
    truck = truck_at(shift, seconds_into(job, shift.vehicle, now))
    for late in (it for it in earlier if (it.change, it.id) == ("late", truck.id)):
        truck = _having_left(truck, shift)
        rests_s, reported_s = 0.0, seconds_into(job, shift.vehicle, late.at_time)
        if (last := truck.done[-1]).kind == "break" and last.arrival_s > reported_s + SLACK_S:
            rests_s = last.departure_s - last.start_s
        truck = replace(truck, ready_s=max(truck.ready_s, seconds_into(job, shift.vehicle, late.resumes_at) + rests_s))
    return truck


def delayed(truck: Truck, shift: Shift, now_s: float, delay_s: float, was_late: bool) -> Truck:
    """A truck on its way to a place that opens later loses only what its wait there does not make up.

    If it `was_late` before, that wait may be the earlier delay, and is no time to spare.
    """
    truck = _having_left(truck, shift)
    if is_on_its_way_home(truck):
        return replace(truck, done=truck.done[:-1], ready_s=truck.done[-2].departure_s + delay_s)
    last = truck.done[-1]
    spare_s = last.start_s - last.arrival_s - last.charge_s if now_s < last.arrival_s and not was_late else 0
    return replace(truck, ready_s=truck.ready_s + max(0, delay_s - spare_s))


def is_on_its_way_home(truck: Truck) -> bool:
    return truck.published is not None and len(truck.done) == len(truck.published.stops)


def _having_left(truck: Truck, shift: Shift) -> Truck:
    """A late truck keeps its published start, from which its hours count."""
    return truck if truck.done else replace(truck, done=shift.stops[:1], ready_s=shift.stops[0].departure_s)
