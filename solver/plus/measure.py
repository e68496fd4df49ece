"""Work out the sums of a trip, a shift and the plan again after their nodes were rewired."""

from math import sqrt

import numpy as np
from numpy.typing import NDArray

from solver.jit import inlined, kernel
from solver.plus.clock import clock_shift, with_break_s
from solver.plus.draft import Draft, is_site, touch
from solver.plus.links import close_shift, drop_tip
from solver.problem import SLACK_S, SLACK_T, Problem
from solver.records import Record, at


@inlined
def excess(amount: float, limit: float, slack: float) -> float:
    return amount - limit if amount > limit + slack else 0.0


@inlined
def overload_t(problem: Problem, truck: Record, tonnes: float, own_variance_t2: float, shared_sd_t: float) -> float:
    if problem.reserve_sds > 0:
        tonnes += problem.reserve_sds * sqrt(own_variance_t2 + shared_sd_t**2)
    return excess(tonnes, truck.capacity_t, SLACK_T)


@inlined
def _note_leg(problem: Problem, draft: Draft, truck: Record, stop: Record) -> float:
    """Keep the leg that ends at the stop, and return what it costs an empty truck."""
    origin, places = at(draft.nodes, stop.prev).place, len(problem.places)
    leg_number = (truck.network * places + origin) * places + stop.place
    if leg_number != stop.leg_number:  # most legs stay as they were, and the matrix is far from the processor
        leg = problem.legs[truck.network, origin, stop.place]
        stop.leg_number, stop.leg_km, stop.leg_s, stop.leg_drag_cost = leg_number, leg.km, leg.seconds, leg.drag_cost
    return truck.cost_per_km * stop.leg_km + stop.leg_drag_cost


@kernel
def measure_trip(problem: Problem, draft: Draft, tip: int) -> None:
    """One walk back from the tip: a site's load costs its tonnes times the km that are left."""
    trip = draft.trips[tip]
    truck_type = draft.shifts[trip.shift].truck
    truck, places, access = problem.trucks[truck_type], problem.places, problem.access[truck_type]
    cost = seconds = tonnes = t_km = km_to_tip = variance_t2 = shared_sd_t = 0.0
    node, sites, allowed = tip, 0, True
    while True:
        stop = touch(draft, node)
        place = at(places, stop.place)
        cost += _note_leg(problem, draft, truck, stop) + place.work_cost
        seconds += stop.leg_s + place.work_s
        tonnes += place.tonnes
        t_km += place.tonnes * km_to_tip
        variance_t2 += place.own_variance_t2
        shared_sd_t += place.shared_sd_t
        allowed &= at(access, stop.place).allowed
        stop.trip, stop.km_to_tip, stop.ahead_t = tip, km_to_tip, tonnes
        if not is_site(problem, stop.prev):
            break
        node, sites, km_to_tip = stop.prev, sites + 1, km_to_tip + stop.leg_km
    trip.first, trip.sites, trip.barred, trip.seconds = node, sites, not allowed, seconds
    trip.tonnes, trip.own_variance_t2, trip.shared_sd_t = tonnes, variance_t2, shared_sd_t
    trip.overload_t = overload_t(problem, truck, tonnes, variance_t2, shared_sd_t)
    trip.cost = cost + problem.cost_per_t_km * t_km + problem.places[draft.nodes[tip].place].fee_per_t * tonnes
    draft.meter.work += sites + 4


@kernel
def settle_shift(problem: Problem, draft: Draft, depot: int, changed: int) -> None:
    """Add up the shift's measured trips and book it. `changed` is the only new node, or else the depot."""
    home, shift = touch(draft, depot), draft.shifts[depot]
    truck = problem.trucks[shift.truck]
    _book(draft.ledger, shift, -1)
    shift.running_cost = shift.busy_s = shift.seconds = shift.tonnes = shift.overload_t = shift.overtime_s = 0.0
    shift.sites, shift.broken = 0, False
    if home.next == depot:
        close_shift(problem, draft, depot)
        return
    shift.running_cost = _note_leg(problem, draft, truck, home)
    shift.busy_s = home.leg_s
    _add_trips(draft, depot)
    if truck.timed:
        end_s = clock_shift(problem, draft, depot, changed)
        shift.seconds = min(end_s, truck.shift_s * draft.ledger.longest_shift + SLACK_S)
        shift.broken |= end_s > shift.seconds
    else:
        shift.seconds = with_break_s(truck, shift.busy_s)
    shift.broken |= shift.sites > truck.max_stops
    shift.running_cost += truck.cost_per_s * shift.seconds
    shift.overload_t += excess(shift.tonnes, truck.max_day_t, SLACK_T)
    shift.overtime_s = excess(shift.seconds, truck.shift_s, SLACK_S)
    _book(draft.ledger, shift, 1)


@inlined
def _add_trips(draft: Draft, depot: int) -> None:
    shift, tip = draft.shifts[depot], draft.nodes[depot].prev
    while tip != depot:
        trip = draft.trips[tip]
        shift.running_cost += trip.cost
        shift.busy_s += trip.seconds
        shift.tonnes += trip.tonnes
        shift.overload_t += trip.overload_t
        shift.sites += trip.sites
        shift.broken |= trip.barred
        tip = draft.nodes[trip.first].prev
        draft.meter.work += 1


@inlined
def _book(ledger: Record, shift: Record, sign: int) -> None:
    ledger.running_cost += sign * shift.running_cost
    ledger.broken_shifts += sign * int(shift.broken)
    ledger.overloaded_shifts += sign * int(shift.overload_t > 0)
    ledger.overtime_shifts += sign * int(shift.overtime_s > 0)
    # Exactly zero when no shift is over: a rounding rest would be multiplied by a high price.
    ledger.overload_t = ledger.overload_t + sign * shift.overload_t if ledger.overloaded_shifts else 0.0
    ledger.overtime_s = ledger.overtime_s + sign * shift.overtime_s if ledger.overtime_shifts else 0.0


@kernel
def mend_trip(problem: Problem, draft: Draft, tip: int) -> None:
    """Bring all up to date after the sites of one trip changed. A trip left empty goes."""
    depot = draft.trips[tip].shift
    if is_site(problem, draft.nodes[tip].prev):
        measure_trip(problem, draft, tip)
        settle_shift(problem, draft, depot, depot)
    else:
        mend_shift(problem, draft, depot)


@kernel
def mend_shift(problem: Problem, draft: Draft, depot: int) -> None:
    """Bring all up to date after any change to a shift. Trips left empty go, and so does an empty shift."""
    node = draft.nodes[depot].next
    while node != depot:
        following = draft.nodes[node].next
        if not is_site(problem, node):
            if is_site(problem, draft.nodes[node].prev):
                draft.trips[node].shift = depot
                measure_trip(problem, draft, node)
            else:
                drop_tip(draft, node)
        node = following
    settle_shift(problem, draft, depot, depot)


@kernel
def mend_trips(problem: Problem, draft: Draft, tips: NDArray[np.int64]) -> None:
    """As mend_trip, for several: a shift can be added up only once all its trips are measured."""
    for tip in tips:
        if is_site(problem, draft.nodes[tip].prev):
            measure_trip(problem, draft, tip)
    for tip in tips:
        if draft.nodes[tip].trip == tip and not is_site(problem, draft.nodes[tip].prev):
            mend_shift(problem, draft, draft.trips[tip].shift)
    for tip in tips:
        if draft.nodes[tip].trip == tip:
            settle_shift(problem, draft, draft.trips[tip].shift, draft.trips[tip].shift)
