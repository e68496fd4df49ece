"""Draw the second site or the station that a move works with."""

from math import inf

from solver.native.jit import inlined
from solver.native.rng import below, uniform
from solver.operators.context import Context
from solver.problem import Problem, leg_cost
from solver.solution.routes import NONE, Solution
from solver.solution.unassigned import is_routed

NEIGHBOURS_DRAWN_FROM = 24


@inlined
def near_site(solution: Solution, search: Context, site: int) -> int:
    """A routed site, the nearer the likelier; NONE if the draw misses."""
    neighbours = search.neighbourhood.neighbours
    count = min(NEIGHBOURS_DRAWN_FROM, neighbours.shape[1])
    other = neighbours[site, min(1 + int(uniform(search.rng) ** 2 * count), count - 1)]
    return other if other != site and is_routed(solution, other) else NONE


@inlined
def any_site(search: Context) -> int:
    return search.members[below(search.rng, search.dials.members)]


@inlined
def tipping_cost(problem: Problem, truck_type: int, station: int, between: tuple[int, int], load_t: float) -> float:
    """Driving from one place to the next by way of a station, and tipping there."""
    truck, place = problem.trucks[truck_type], problem.places[station]
    haul, onward = problem.legs[truck.network, between[0], station], problem.legs[truck.network, station, between[1]]
    driving_cost = leg_cost(problem, truck, haul, load_t) + leg_cost(problem, truck, onward, 0.0)
    return driving_cost + place.work_cost + place.fee_per_t * load_t


@inlined
def cheapest_station(problem: Problem, truck_type: int, between: tuple[int, int], load_t: float) -> int:
    """Without regard to the clock. If the truck may use none, the first, which then bars its trip."""
    cheapest, lowest = problem.sites, inf
    for station in range(problem.sites, problem.sites + problem.stations):
        cost = tipping_cost(problem, truck_type, station, between, load_t)
        if cost < lowest and problem.access[truck_type, station].allowed:
            cheapest, lowest = station, cost
    return cheapest
