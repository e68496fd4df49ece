"""Price the ways to insert a site, each exactly, and keep the cheapest in the context."""

from math import inf

from solver.evaluation.limits import day_overload_t, has_too_many_stops, is_long, length_price
from solver.evaluation.load import NO_LOAD, Load, is_mixed, join_loads, load_of, may_tip, overload_t
from solver.evaluation.objective import further_truck_price
from solver.evaluation.shift_length import Detour, shift_seconds
from solver.native.jit import inlined, kernel
from solver.native.records import Record, at
from solver.native.rng import uniform
from solver.operators.context import Context, is_spare
from solver.problem import Problem
from solver.solution.routes import NONE, Solution
from solver.travel import leg, leg_cost, leg_of, legs_from, legs_into

BLINK_RATE = 0.01  # overlooking a few good places keeps greedy insertion from repeating itself


@kernel
def try_in_trip(problem: Problem, solution: Solution, context: Context, site: int, tip: int) -> None:
    """Before each node of the trip. The cheapest by its legs goes first, since it mostly rules out the rest."""
    trip, place = solution.trips[tip], problem.places[site]
    shift = solution.shifts[trip.shift]
    over_t = _added_overload_t(problem, shift.truck, site, load_of(trip), load_of(shift))
    fee = problem.places[solution.nodes[tip].place].fee_per_t * place.tonnes
    base_price = solution.prices.penalties.overload_per_t * over_t + fee + _stay_cost(problem, shift.truck, site)
    solution.counts.work += 2
    if over_t == inf or base_price >= context.insertion.price:
        return
    solution.counts.work += trip.sites + 4
    first = _price_legs(problem, solution, context, site, tip)
    if base_price + context.scratch[first].key >= context.insertion.price:
        return
    for turn in range(trip.sites + 1):
        position = at(context.scratch, first if turn == 0 else turn - (turn <= first))
        if base_price + position.key < context.insertion.price:
            _try_before(problem, solution, context, (site, position.node), (base_price + position.key, over_t))


@inlined
def _price_legs(problem: Problem, solution: Solution, context: Context, site: int, tip: int) -> int:
    """List each position in the scratch space, with what the site adds to the cost of driving. Returns the cheapest."""
    trip = solution.trips[tip]
    truck = problem.trucks[solution.shifts[trip.shift].truck]
    # Read once: the compiler cannot know that the loop leaves these alone.
    nodes, scratch, per_t_km = solution.nodes, context.scratch, problem.cost_per_t_km
    legs_in, legs_out = legs_into(context.neighbourhood.inbound, truck, site), legs_from(problem, truck, site)
    laden_per_km, site_per_km = truck.cost_per_km + per_t_km * trip.tonnes, per_t_km * problem.places[site].tonnes
    node, origin, cheapest, lowest = trip.first, nodes[nodes[trip.first].prev].place, 0, inf
    for position in range(trip.sites + 1):
        stop = at(nodes, node)
        there, onward = leg_of(legs_in, origin), leg_of(legs_out, stop.place)
        cost = (
            (laden_per_km - per_t_km * stop.ahead_t) * (there.km + onward.km - stop.leg_km)
            + (there.drag_cost + onward.drag_cost - stop.leg_drag_cost)
            + site_per_km * (onward.km + stop.km_to_tip)
        )
        at(scratch, position).key, at(scratch, position).node = cost, node
        if cost < lowest:
            cheapest, lowest = position, cost
        node, origin = stop.next, stop.place
    return cheapest


@kernel
def _try_before(
    problem: Problem, solution: Solution, context: Context, where: tuple[int, int], so_far: tuple[float, float]
) -> None:
    """`where` is the site and the node; `so_far` is the price but for the day's length, and the overload in it."""
    (site, node), (price, over_t) = where, so_far
    if solution.fixed[node]:
        return
    stop = solution.nodes[node]
    depot = solution.trips[stop.trip].shift
    truck = problem.trucks[solution.shifts[depot].truck]
    there = leg_of(legs_into(context.neighbourhood.inbound, truck, site), solution.nodes[stop.prev].place)
    onward = leg(problem, truck, site, stop.place)
    added_km = there.km + onward.km - stop.leg_km
    added_s = there.seconds + problem.places[site].work_s + onward.seconds - stop.leg_s
    detour = Detour(depot, stop.prev, node, site, NONE)
    added_price, long = added_length_price(problem, solution, detour, added_km, added_s)
    if price + added_price < context.insertion.price and uniform(context.rng) >= BLINK_RATE:
        _take(context.insertion, price + added_price, long or over_t > 0, node, NONE, NONE)


@kernel
def try_as_trip(problem: Problem, solution: Solution, context: Context, site: int, depot: int, before: int) -> None:
    """As a trip of its own, before the first node of a trip or before the drive home."""
    shift, stop = solution.shifts[depot], solution.nodes[before]
    truck, origin = problem.trucks[shift.truck], solution.nodes[stop.prev].place
    over_t = _added_overload_t(problem, shift.truck, site, NO_LOAD, load_of(shift))
    if over_t == inf or solution.fixed[before]:
        return
    base_price = solution.prices.penalties.overload_per_t * over_t
    base_price -= truck.cost_per_km * stop.leg_km + stop.leg_drag_cost
    solution.counts.work += 4 + problem.stations
    for station in range(problem.sites, problem.sites + problem.stations):
        cost, km, seconds = _lone_trip(problem, shift.truck, (origin, site, station, stop.place))
        if base_price + cost < context.insertion.price:
            detour = Detour(depot, stop.prev, before, site, station)
            cost += added_length_price(problem, solution, detour, km - stop.leg_km, seconds - stop.leg_s)[0]
            if base_price + cost < context.insertion.price:
                _take(context.insertion, base_price + cost, True, before, station, NONE)


@kernel
def try_as_shift(problem: Problem, solution: Solution, context: Context, site: int, truck_number: int) -> None:
    """As the only site of a further truck."""
    truck, penalties, depot = problem.trucks[truck_number], solution.prices.penalties, solution.totals.free_depot
    if not is_spare(solution, context, truck_number) or not is_spare(solution, context, truck.type):
        return
    over_t = _added_overload_t(problem, truck_number, site, NO_LOAD, NO_LOAD)
    if over_t == inf:
        return
    base_price = further_truck_price(problem, solution, truck_number) + penalties.overload_per_t * over_t
    solution.counts.work += 4 + problem.stations
    for station in range(problem.sites, problem.sites + problem.stations):
        cost, km, busy_s = _lone_trip(problem, truck_number, (truck.depot, site, station, truck.depot))
        if base_price + cost < context.insertion.price:
            seconds = shift_seconds(problem, solution, truck, Detour(depot, depot, depot, site, station), busy_s)
            cost += length_price(truck, penalties, km, seconds)
            if base_price + cost < context.insertion.price:
                _take(context.insertion, base_price + cost, True, NONE, station, truck_number)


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
def _added_overload_t(problem: Problem, truck_number: int, site: int, trip: Load, day: Load) -> float:
    """Of the trip and of the day, were they to lift the site too. Infinite if they may not."""
    truck, access, lift = (
        problem.trucks[truck_number],
        problem.access[truck_number, site],
        load_of(problem.places[site]),
    )
    new_trip, new_day = join_loads(trip, lift), join_loads(day, lift)
    if not access.allowed or is_mixed(new_trip) or has_too_many_stops(truck, new_day):
        return inf
    of_trip_t = overload_t(problem, new_trip, access.capacity_t) - overload_t(problem, trip, access.capacity_t)
    return of_trip_t + (day_overload_t(problem, truck, new_day) - day_overload_t(problem, truck, day))


@inlined
def _stay_cost(problem: Problem, truck_number: int, site: int) -> float:
    return problem.places[site].work_cost + problem.access[truck_number, site].change_cost


@inlined
def _lone_trip(problem: Problem, truck_number: int, path: tuple[int, int, int, int]) -> tuple[float, float, float]:
    """The cost, km and seconds from a place by way of a site and a station to the next place."""
    origin, site, station, destination = path
    truck, lift, tip = problem.trucks[truck_number], problem.places[site], problem.places[station]
    if not may_tip(problem.access[truck_number, station], load_of(lift)):
        return inf, inf, inf
    there, haul = leg(problem, truck, origin, site), leg(problem, truck, site, station)
    onward = leg(problem, truck, station, destination)
    cost = leg_cost(problem, truck, there, 0.0) + leg_cost(problem, truck, onward, 0.0)
    cost += leg_cost(problem, truck, haul, lift.tonnes) + _stay_cost(problem, truck_number, site)
    cost += tip.work_cost + tip.fee_per_t * lift.tonnes
    return (
        cost,
        there.km + haul.km + onward.km,
        there.seconds + lift.work_s + haul.seconds + tip.work_s + onward.seconds,
    )


@inlined
def _take(insertion: Record, price: float, tight: bool, before: int, station: int, truck: int) -> None:
    insertion.price, insertion.tight = price, tight
    insertion.before, insertion.station, insertion.truck = before, station, truck
