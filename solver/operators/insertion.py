"""Price the ways to insert a site, each in O(1), and keep the cheapest as the search's insertion.

A price is exact, but for a truck that the delay makes wait where it did not: that shows once the insertion is accepted.
"""

from math import inf

from solver.evaluation.duration import (
    after_break,
    call_at,
    clock_shift,
    homecoming_s,
    leaving,
    soonest_end_s,
    with_break_s,
)
from solver.evaluation.update import excess, overload_t
from solver.native.jit import inlined, kernel
from solver.native.records import Record, at
from solver.native.rng import uniform
from solver.operators.context import Context
from solver.problem import SLACK_S, SLACK_T, Problem, leg_cost
from solver.solution.routes import NONE, Solution

BLINK_RATE = 0.01  # overlooking a few good places keeps greedy insertion from repeating itself


@kernel
def try_in_trip(problem: Problem, solution: Solution, search: Context, site: int, tip: int) -> None:
    """Before each node of the trip."""
    trip, place, insertion = solution.trips[tip], problem.places[site], search.insertion
    shift = solution.shifts[trip.shift]
    truck = problem.trucks[shift.truck]
    variance_t2, shared_sd_t = trip.own_variance_t2 + place.own_variance_t2, trip.shared_sd_t + place.shared_sd_t
    over_t = overload_t(problem, truck, trip.tonnes + place.tonnes, variance_t2, shared_sd_t) - trip.overload_t
    over_t += _over_day_t(truck, shift, place)
    fee = problem.places[solution.nodes[tip].place].fee_per_t * place.tonnes
    base_price = search.dials.overload_price * over_t + fee + place.work_cost
    solution.meter.work += 2
    if base_price >= insertion.price or not _takes(problem, solution, trip.shift, site):
        return
    solution.meter.work += trip.sites + 4
    node, origin = trip.first, solution.nodes[solution.nodes[trip.first].prev].place
    # Read once: the compiler cannot know that the loop leaves these alone.
    nodes, legs_in, legs_out = (
        solution.nodes,
        search.neighbourhood.legs_to[truck.network, site],
        problem.legs[truck.network, site],
    )
    per_t_km, site_per_km = problem.cost_per_t_km, problem.cost_per_t_km * place.tonnes
    laden_per_km = truck.cost_per_km + per_t_km * trip.tonnes
    for _ in range(trip.sites + 1):
        stop = at(nodes, node)
        there, onward = at(legs_in, origin), at(legs_out, stop.place)
        per_km = laden_per_km - per_t_km * stop.ahead_t
        price = (
            base_price
            + per_km * (there.km + onward.km - stop.leg_km)
            + (there.drag_cost + onward.drag_cost - stop.leg_drag_cost)
            + site_per_km * (onward.km + stop.km_to_tip)
        )
        if price < insertion.price:
            if truck.timed:
                left = call_at(problem, shift.truck, leaving(solution, stop.prev), there.seconds, site)
                end_s = max(shift.seconds, soonest_end_s(solution, truck, left, onward.seconds, node))
            else:
                end_s = with_break_s(truck, shift.busy_s + there.seconds + place.work_s + onward.seconds - stop.leg_s)
            price += hours_price(truck, shift.seconds, end_s, search.dials)
            if price < insertion.price and uniform(search.rng) >= BLINK_RATE:
                _take(insertion, price, end_s > truck.shift_s + SLACK_S or over_t > 0, node, NONE, NONE)
        node, origin = stop.next, stop.place


@kernel
def try_as_trip(problem: Problem, solution: Solution, search: Context, site: int, depot: int, before: int) -> None:
    """As a trip of its own, before the first node of a trip or before the drive home."""
    if not _takes(problem, solution, depot, site):
        return
    shift, stop, place = solution.shifts[depot], solution.nodes[before], problem.places[site]
    truck = problem.trucks[shift.truck]
    there = search.neighbourhood.legs_to[truck.network, site, solution.nodes[stop.prev].place]
    over_t = _overload_alone_t(problem, truck, place) + _over_day_t(truck, shift, place)
    base_price = search.dials.overload_price * over_t - truck.cost_per_km * stop.leg_km - stop.leg_drag_cost
    solution.meter.work += 4 + problem.stations
    for station in range(problem.sites, problem.sites + problem.stations):
        haul, onward = problem.legs[truck.network, site, station], problem.legs[truck.network, station, stop.place]
        price = base_price + _lone_trip_cost(problem, truck, site, station, (there, haul, onward))
        if price >= search.insertion.price or not problem.access[shift.truck, station].allowed:
            continue
        if truck.timed:
            left = call_at(problem, shift.truck, leaving(solution, stop.prev), there.seconds, site)
            left = call_at(problem, shift.truck, left, haul.seconds, station)
            end_s = max(shift.seconds, soonest_end_s(solution, truck, left, onward.seconds, before))
        else:
            added_s = there.seconds + place.work_s + haul.seconds + problem.places[station].work_s + onward.seconds
            end_s = with_break_s(truck, shift.busy_s + added_s - stop.leg_s)
        price += hours_price(truck, shift.seconds, end_s, search.dials)
        if price < search.insertion.price:
            _take(search.insertion, price, True, before, station, NONE)


@kernel
def try_as_shift(problem: Problem, solution: Solution, search: Context, site: int, truck_type: int) -> None:
    """As the only site of a further truck."""
    truck, place = problem.trucks[truck_type], problem.places[site]
    if solution.trucks_used[truck_type] >= search.quota[truck_type] or not problem.access[truck_type, site].allowed:
        return
    there = problem.legs[truck.network, truck.depot, site]
    base_price = search.truck_price[truck_type]
    base_price += search.dials.overload_price * _overload_alone_t(problem, truck, place)
    solution.meter.work += 4 + problem.stations
    for station in range(problem.sites, problem.sites + problem.stations):
        haul, home = problem.legs[truck.network, site, station], problem.legs[truck.network, station, truck.depot]
        price = base_price + _lone_trip_cost(problem, truck, site, station, (there, haul, home))
        if price >= search.insertion.price or not problem.access[truck_type, station].allowed:
            continue
        left = call_at(problem, truck_type, (0.0, after_break(truck, 0.0)), there.seconds, site)
        end_s = homecoming_s(truck, call_at(problem, truck_type, left, haul.seconds, station), home.seconds)
        if not truck.timed:
            busy_s = there.seconds + place.work_s + haul.seconds + problem.places[station].work_s + home.seconds
            end_s = with_break_s(truck, busy_s)
        elif end_s > truck.shift_s + SLACK_S:
            continue
        price += hours_price(truck, 0.0, end_s, search.dials)
        if price < search.insertion.price:
            _take(search.insertion, price, True, NONE, station, truck_type)


@inlined
def hours_price(truck: Record, old_end_s: float, new_end_s: float, dials: Record) -> float:
    if new_end_s == inf:
        return inf
    overtime_s = excess(new_end_s, truck.shift_s, SLACK_S) - excess(old_end_s, truck.shift_s, SLACK_S)
    return truck.cost_per_s * (new_end_s - old_end_s) + dials.overtime_price * overtime_s


@inlined
def ensure_clocked(problem: Problem, solution: Solution, depot: int) -> None:
    shift = solution.shifts[depot]
    if problem.trucks[shift.truck].timed and not shift.clocked:
        clock_shift(problem, solution, depot, depot)


@inlined
def _takes(problem: Problem, solution: Solution, depot: int, site: int) -> bool:
    shift = solution.shifts[depot]
    if shift.sites >= problem.trucks[shift.truck].max_stops or not problem.access[shift.truck, site].allowed:
        return False
    ensure_clocked(problem, solution, depot)
    return True


@inlined
def _lone_trip_cost(problem: Problem, truck: Record, site: int, station: int, legs: tuple[Record, ...]) -> float:
    lift, tip = problem.places[site], problem.places[station]
    empty_cost = leg_cost(problem, truck, legs[0], 0.0) + leg_cost(problem, truck, legs[2], 0.0)
    stay_cost = lift.work_cost + tip.work_cost + tip.fee_per_t * lift.tonnes
    return empty_cost + leg_cost(problem, truck, legs[1], lift.tonnes) + stay_cost


@inlined
def _overload_alone_t(problem: Problem, truck: Record, place: Record) -> float:
    return overload_t(problem, truck, place.tonnes, place.own_variance_t2, place.shared_sd_t)


@inlined
def _over_day_t(truck: Record, shift: Record, place: Record) -> float:
    before_t = excess(shift.tonnes, truck.max_day_t, SLACK_T)
    return excess(shift.tonnes + place.tonnes, truck.max_day_t, SLACK_T) - before_t


@inlined
def _take(insertion: Record, price: float, strained: bool, before: int, station: int, truck: int) -> None:
    insertion.price, insertion.strained, insertion.before, insertion.station, insertion.truck = (
        price,
        strained,
        before,
        station,
        truck,
    )
