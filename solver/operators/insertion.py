"""Price the ways to insert a site into a trip, each exactly, and keep the cheapest in the context."""

from math import inf

from solver.evaluation.coupled import coupled_price
from solver.evaluation.limits import day_overload_t, has_too_many_stops, is_long, length_price
from solver.evaluation.load import Load, is_mixed, join_loads, load_of, overload_t
from solver.evaluation.running_cost import work_cost
from solver.evaluation.shift_length import shift_seconds
from solver.native.jit import inlined, kernel
from solver.native.records import Record, at
from solver.native.rng import uniform
from solver.operators.context import Context
from solver.problem import Problem
from solver.solution.itinerary import Detour
from solver.solution.routes import NONE, Solution
from solver.solution.tipping import NO_TIPPING
from solver.travel import leg, leg_of, legs_from, legs_into

BLINK_RATE = 0.01  # overlooking a few good places keeps greedy insertion from repeating itself

Lift = tuple[int, int]  # a site, and the way by which it is driven


@kernel
def try_in_trip(problem: Problem, solution: Solution, context: Context, lift: Lift, tip: int) -> None:
    """Before each node of the trip. The cheapest by its legs goes first, since it mostly rules out the rest."""
    trip, site = solution.trips[tip], lift[0]
    shift = solution.shifts[trip.shift]
    over_t = added_overload_t(problem, shift.truck, site, load_of(trip), load_of(shift))
    base_price = solution.prices.penalties.overload_per_t * over_t + stay_cost(problem, shift.truck, site)
    if not problem.trucks[shift.truck].coupled:  # or else it may be tipped elsewhere
        base_price += problem.places[solution.nodes[tip].way].fee_per_t * problem.places[site].tonnes
    solution.counts.work += 2
    if over_t == inf or base_price >= context.insertion.price:
        return
    solution.counts.work += trip.sites + 4
    first = _price_legs(problem, solution, context, lift, tip)
    if problem.trucks[shift.truck].coupled:
        _doubt_ends(solution, context, tip)
    elif base_price + context.scratch[first].key >= context.insertion.price:
        return
    for turn in range(trip.sites + 1):
        position = at(context.scratch, first if turn == 0 else turn - (turn <= first))
        if base_price + position.key < context.insertion.price:
            _try_before(problem, solution, context, (*lift, position.node), (base_price + position.key, over_t))


@inlined
def _price_legs(problem: Problem, solution: Solution, context: Context, lift: Lift, tip: int) -> int:
    """List each position in the scratch space, with what the site adds to the cost of driving. Returns the cheapest."""
    trip, (site, way) = solution.trips[tip], lift
    truck = problem.trucks[solution.shifts[trip.shift].truck]
    # Read once: the compiler cannot know that the loop leaves these alone.
    nodes, scratch, per_t_km, per_mj = solution.nodes, context.scratch, truck.cost_per_t_km, truck.cost_per_mj
    legs_in, legs_out = legs_into(context.neighbourhood.inbound, truck, way), legs_from(problem, truck, way)
    laden_per_km, site_per_km = truck.cost_per_km + per_t_km * trip.tonnes, per_t_km * problem.places[site].tonnes
    node, origin, cheapest, lowest = trip.first, nodes[nodes[trip.first].prev].way, 0, inf
    for position in range(trip.sites + 1):
        stop = at(nodes, node)
        there, onward = leg_of(legs_in, origin), leg_of(legs_out, stop.way)
        cost = (
            (laden_per_km - per_t_km * stop.ahead_t) * (there.km + onward.km - stop.leg_km)
            + per_mj * (there.drag_mj + onward.drag_mj - stop.leg_drag_mj)
            + site_per_km * (onward.km + stop.km_to_tip)
        )
        at(scratch, position).key, at(scratch, position).node = cost, node
        if cost < lowest:
            cheapest, lowest = position, cost
        node, origin = stop.next, stop.way
    return cheapest


@inlined
def _doubt_ends(solution: Solution, context: Context, tip: int) -> None:
    """Beside a tipping of several stations the legs are not the nodes' own, so they must not rule a position out."""
    trip = solution.trips[tip]
    if solution.trips[solution.nodes[trip.first].prev].then:
        context.scratch[0].key = 0.0
    if trip.then:
        context.scratch[trip.sites].key = 0.0


@kernel
def _try_before(
    problem: Problem, solution: Solution, context: Context, where: tuple[int, int, int], so_far: tuple[float, float]
) -> None:
    """`where` is the lift and the node; `so_far` is the price but for the day's length, and the overload in it."""
    (site, way, node), (price, over_t) = where, so_far
    if solution.fixed[node]:
        return
    stop = solution.nodes[node]
    depot = solution.trips[stop.trip].shift
    truck, detour = problem.trucks[solution.shifts[depot].truck], Detour(depot, stop.prev, node, site, way, NO_TIPPING)
    if truck.coupled:
        price, tight = coupled_price(problem, solution, solution.shifts[depot].truck, detour)
    else:
        there = leg_of(legs_into(context.neighbourhood.inbound, truck, way), solution.nodes[stop.prev].way)
        onward = leg(problem, truck, way, stop.way)
        added_s = there.seconds + problem.places[site].work_s + onward.seconds - stop.leg_s
        added_price, long = added_length_price(problem, solution, detour, there.km + onward.km - stop.leg_km, added_s)
        price, tight = price + added_price, long or over_t > 0
    if price < context.insertion.price and uniform(context.rng) >= BLINK_RATE:
        take(context.insertion, price, tight, detour, NONE)


@inlined
def added_length_price(
    problem: Problem, solution: Solution, detour: Detour, added_km: float, added_s: float
) -> tuple[float, bool]:
    """What a detour adds in wages and overrun, and whether the day is then a long one."""
    shift, penalties = solution.shifts[detour.depot], solution.prices.penalties
    truck, km = problem.trucks[shift.truck], shift.km + added_km
    seconds = shift_seconds(problem, solution, truck, detour, shift.busy_s + added_s)
    price = length_price(truck, penalties, km, seconds) - length_price(truck, penalties, shift.km, shift.seconds)
    return price, is_long(truck, km, seconds)


@inlined
def added_overload_t(problem: Problem, truck_number: int, site: int, trip: Load, day: Load) -> float:
    """Of the trip and of the day, were they to lift the site too. Infinite if they may not."""
    truck, access = problem.trucks[truck_number], problem.access[truck_number, site]
    lift = load_of(problem.places[site])
    new_trip, new_day = join_loads(trip, lift), join_loads(day, lift)
    if not access.allowed or (is_mixed(new_trip) and not truck.is_split) or has_too_many_stops(truck, new_day):
        return inf
    limit_t = truck.capacity_t if truck.is_split else access.capacity_t
    of_trip_t = overload_t(problem, new_trip, limit_t) - overload_t(problem, trip, limit_t)
    return of_trip_t + (day_overload_t(problem, truck, new_day) - day_overload_t(problem, truck, day))


@inlined
def stay_cost(problem: Problem, truck_number: int, site: int) -> float:
    change_cost = problem.access[truck_number, site].change_cost
    return work_cost(problem.trucks[truck_number], problem.places[site]) + change_cost


@inlined
def take(insertion: Record, price: float, tight: bool, detour: Detour, further_truck: int) -> None:
    insertion.price, insertion.tight, insertion.way, insertion.truck = price, tight, detour.way, further_truck
    insertion.before = detour.destination if further_truck == NONE else NONE
    insertion.station, insertion.then = detour.tipping
