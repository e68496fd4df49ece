"""Work out the sums of a trip, a shift and the plan again after their nodes were rewired."""

from math import sqrt

import numpy as np
from numpy.typing import NDArray

from solver.evaluation.duration import clock_shift, with_break_s
from solver.native.jit import inlined, kernel
from solver.native.records import Record, at
from solver.problem import SLACK_S, SLACK_T, Problem
from solver.solution.links import close_shift, drop_tip
from solver.solution.routes import Solution, is_site, touch


@inlined
def excess(amount: float, limit: float, slack: float) -> float:
    return amount - limit if amount > limit + slack else 0.0


@inlined
def overload_t(problem: Problem, truck: Record, tonnes: float, own_variance_t2: float, shared_sd_t: float) -> float:
    if problem.reserve_sds > 0:
        tonnes += problem.reserve_sds * sqrt(own_variance_t2 + shared_sd_t**2)
    return excess(tonnes, truck.capacity_t, SLACK_T)


@inlined
def _note_leg(problem: Problem, solution: Solution, truck: Record, stop: Record) -> float:
    """Keep the leg that ends at the stop, and return what it costs an empty truck."""
    origin, places = at(solution.nodes, stop.prev).place, len(problem.places)
    leg_number = (truck.network * places + origin) * places + stop.place
    if leg_number != stop.leg_number:  # most legs stay as they were, and the matrix is far from the processor
        leg = problem.legs[truck.network, origin, stop.place]
        stop.leg_number, stop.leg_km, stop.leg_s, stop.leg_drag_cost = leg_number, leg.km, leg.seconds, leg.drag_cost
    return truck.cost_per_km * stop.leg_km + stop.leg_drag_cost


@kernel
def evaluate_trip(problem: Problem, solution: Solution, tip: int) -> None:
    """One walk back from the tip: a site's load costs its tonnes times the km that are left."""
    trip = solution.trips[tip]
    truck_type = solution.shifts[trip.shift].truck
    truck, places, access = problem.trucks[truck_type], problem.places, problem.access[truck_type]
    cost = seconds = tonnes = t_km = km_to_tip = variance_t2 = shared_sd_t = 0.0
    node, sites, allowed = tip, 0, True
    while True:
        stop = touch(solution, node)
        place = at(places, stop.place)
        cost += _note_leg(problem, solution, truck, stop) + place.work_cost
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
    trip.cost = cost + problem.cost_per_t_km * t_km + problem.places[solution.nodes[tip].place].fee_per_t * tonnes
    solution.meter.work += sites + 4


@kernel
def evaluate_shift(problem: Problem, solution: Solution, depot: int, changed: int) -> None:
    """Add up the shift's measured trips and book it. `changed` is the only new node, or else the depot."""
    home, shift = touch(solution, depot), solution.shifts[depot]
    truck = problem.trucks[shift.truck]
    _book(solution.totals, shift, -1)
    shift.running_cost = shift.busy_s = shift.seconds = shift.tonnes = shift.overload_t = shift.overtime_s = 0.0
    shift.sites, shift.broken = 0, False
    if home.next == depot:
        close_shift(problem, solution, depot)
        return
    shift.running_cost = _note_leg(problem, solution, truck, home)
    shift.busy_s = home.leg_s
    _add_trips(solution, depot)
    if truck.timed:
        end_s = clock_shift(problem, solution, depot, changed)
        shift.seconds = min(end_s, truck.shift_s * solution.totals.longest_shift + SLACK_S)
        shift.broken |= end_s > shift.seconds
    else:
        shift.seconds = with_break_s(truck, shift.busy_s)
    shift.broken |= shift.sites > truck.max_stops
    shift.running_cost += truck.cost_per_s * shift.seconds
    shift.overload_t += excess(shift.tonnes, truck.max_day_t, SLACK_T)
    shift.overtime_s = excess(shift.seconds, truck.shift_s, SLACK_S)
    _book(solution.totals, shift, 1)


@inlined
def _add_trips(solution: Solution, depot: int) -> None:
    shift, tip = solution.shifts[depot], solution.nodes[depot].prev
    while tip != depot:
        trip = solution.trips[tip]
        shift.running_cost += trip.cost
        shift.busy_s += trip.seconds
        shift.tonnes += trip.tonnes
        shift.overload_t += trip.overload_t
        shift.sites += trip.sites
        shift.broken |= trip.barred
        tip = solution.nodes[trip.first].prev
        solution.meter.work += 1


@inlined
def _book(totals: Record, shift: Record, sign: int) -> None:
    totals.running_cost += sign * shift.running_cost
    totals.broken_shifts += sign * int(shift.broken)
    totals.overloaded_shifts += sign * int(shift.overload_t > 0)
    totals.overtime_shifts += sign * int(shift.overtime_s > 0)
    # Exactly zero when no shift is over: a rounding rest would be multiplied by a high price.
    totals.overload_t = totals.overload_t + sign * shift.overload_t if totals.overloaded_shifts else 0.0
    totals.overtime_s = totals.overtime_s + sign * shift.overtime_s if totals.overtime_shifts else 0.0


@kernel
def update_trip(problem: Problem, solution: Solution, tip: int) -> None:
    """Bring all up to date after the sites of one trip changed. A trip left empty goes."""
    depot = solution.trips[tip].shift
    if is_site(problem, solution.nodes[tip].prev):
        evaluate_trip(problem, solution, tip)
        evaluate_shift(problem, solution, depot, depot)
    else:
        update_shift(problem, solution, depot)


@kernel
def update_shift(problem: Problem, solution: Solution, depot: int) -> None:
    """Bring all up to date after any change to a shift. Trips left empty go, and so does an empty shift."""
    node = solution.nodes[depot].next
    while node != depot:
        following = solution.nodes[node].next
        if not is_site(problem, node):
            if is_site(problem, solution.nodes[node].prev):
                solution.trips[node].shift = depot
                evaluate_trip(problem, solution, node)
            else:
                drop_tip(solution, node)
        node = following
    evaluate_shift(problem, solution, depot, depot)


@kernel
def update_trips(problem: Problem, solution: Solution, tips: NDArray[np.int64]) -> None:
    """As update_trip, for several: a shift can be added up only once all its trips are measured."""
    for tip in tips:
        if is_site(problem, solution.nodes[tip].prev):
            evaluate_trip(problem, solution, tip)
    for tip in tips:
        if solution.nodes[tip].trip == tip and not is_site(problem, solution.nodes[tip].prev):
            update_shift(problem, solution, solution.trips[tip].shift)
    for tip in tips:
        if solution.nodes[tip].trip == tip:
            evaluate_shift(problem, solution, solution.trips[tip].shift, solution.trips[tip].shift)
