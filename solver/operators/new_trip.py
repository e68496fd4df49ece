"""Price a site as a trip of its own, on a truck that is out or on a further one."""

from math import inf

from solver.evaluation.coupled import coupled_price
from solver.evaluation.limits import length_price
from solver.evaluation.load import NO_LOAD, load_of, may_tip
from solver.evaluation.objective import further_truck_price
from solver.evaluation.running_cost import work_cost
from solver.evaluation.shift_length import shift_seconds
from solver.native.jit import inlined, kernel
from solver.operators.context import Context, is_spare
from solver.operators.insertion import Lift, added_length_price, added_overload_t, stay_cost, take
from solver.operators.tipping_options import tipping_in
from solver.problem import Problem
from solver.solution.itinerary import Detour
from solver.solution.routes import NONE, Solution
from solver.solution.tipping import Tipping
from solver.travel import leg, leg_cost


@kernel
def try_as_trip(problem: Problem, solution: Solution, context: Context, lift: Lift, depot: int, before: int) -> None:
    """Before the first node of a trip, or before the drive home."""
    (site, way), shift, stop = lift, solution.shifts[depot], solution.nodes[before]
    truck, between = problem.trucks[shift.truck], (solution.nodes[stop.prev].way, stop.way)
    over_t = added_overload_t(problem, shift.truck, site, NO_LOAD, load_of(shift))
    if over_t == inf or solution.fixed[before]:
        return
    base_price = solution.prices.penalties.overload_per_t * over_t
    base_price -= truck.cost_per_km * stop.leg_km + truck.cost_per_mj * stop.leg_drag_mj
    solution.counts.work += 4 + problem.stations
    for station in range(problem.sites, problem.sites + problem.stations):
        cost, km, seconds = _lone_trip(problem, shift.truck, lift, station, between)
        if base_price + cost >= context.insertion.price:
            continue
        detour = Detour(depot, stop.prev, before, site, way, Tipping(station, 0))
        if truck.coupled:
            _try_tippings(problem, solution, context, detour, NONE)
            return
        cost += added_length_price(problem, solution, detour, km - stop.leg_km, seconds - stop.leg_s)[0]
        if base_price + cost < context.insertion.price:
            take(context.insertion, base_price + cost, True, detour, NONE)


@kernel
def try_as_shift(problem: Problem, solution: Solution, context: Context, lift: Lift, truck_number: int) -> None:
    """As the only site of a further truck."""
    truck, penalties, depot = problem.trucks[truck_number], solution.prices.penalties, solution.totals.free_depot
    if not is_spare(solution, context, truck_number) or not is_spare(solution, context, truck.type):
        return
    over_t = added_overload_t(problem, truck_number, lift[0], NO_LOAD, NO_LOAD)
    if over_t == inf:
        return
    base_price = further_truck_price(problem, solution, truck_number) + penalties.overload_per_t * over_t
    solution.counts.work += 4 + problem.stations
    for station in range(problem.sites, problem.sites + problem.stations):
        cost, km, busy_s = _lone_trip(problem, truck_number, lift, station, (truck.depot + 0, truck.depot + 0))
        if base_price + cost >= context.insertion.price:
            continue
        detour = Detour(depot, depot, depot, lift[0], lift[1], Tipping(station, 0))
        if truck.coupled:
            _try_tippings(problem, solution, context, detour, truck_number)
            return
        cost += length_price(truck, penalties, km, shift_seconds(problem, solution, truck, detour, busy_s))
        if base_price + cost < context.insertion.price:
            take(context.insertion, base_price + cost, True, detour, truck_number)


@kernel
def _try_tippings(problem: Problem, solution: Solution, context: Context, trip: Detour, further_truck: int) -> None:
    """A coupled truck's new trip, with each tipping that takes its site in place of the one given."""
    truck_number = solution.shifts[trip.depot].truck if further_truck == NONE else further_truck
    truck_price = 0.0 if further_truck == NONE else further_truck_price(problem, solution, truck_number)
    for option in context.neighbourhood.tippings[problem.trucks[truck_number].type]:
        if option.takes & problem.places[trip.site].streams:
            detour = Detour(trip.depot, trip.origin, trip.destination, trip.site, trip.way, tipping_in(option))
            price = truck_price + coupled_price(problem, solution, truck_number, detour)[0]
            if price < context.insertion.price:
                take(context.insertion, price, True, detour, further_truck)


@inlined
def _lone_trip(
    problem: Problem, truck_number: int, lift: Lift, station: int, between: tuple[int, int]
) -> tuple[float, float, float]:
    """The cost, km and seconds from one way by the site and the station to the next."""
    truck, place, tip = problem.trucks[truck_number], problem.places[lift[0]], problem.places[station]
    if not may_tip(problem.access[truck_number, station], load_of(place)):
        return inf, inf, inf
    there, haul = leg(problem, truck, between[0], lift[1]), leg(problem, truck, lift[1], station)
    onward = leg(problem, truck, station, between[1])
    cost = leg_cost(truck, there, 0.0) + leg_cost(truck, haul, place.tonnes) + leg_cost(truck, onward, 0.0)
    cost += stay_cost(problem, truck_number, lift[0]) + work_cost(truck, tip) + tip.fee_per_t * place.tonnes
    seconds = there.seconds + place.work_s + haul.seconds + tip.work_s + onward.seconds
    return cost, there.km + haul.km + onward.km, seconds
