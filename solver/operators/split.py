"""Place all tips of a shift anew, at the best cuts of its order of sites, perhaps for another type of truck."""

from math import inf

from solver.evaluation.update import overload_t, update_shift
from solver.native.jit import inlined, kernel
from solver.native.rng import below
from solver.operators.context import Context
from solver.operators.draws import cheapest_station, tipping_cost
from solver.problem import Problem, leg_cost
from solver.solution.links import add_tip, assign_truck, drop_tip
from solver.solution.routes import NONE, Solution, is_site
from solver.solution.unassigned import take_out


@kernel
def split_shift(problem: Problem, solution: Solution, search: Context, site: int) -> None:
    depot = solution.trips[solution.nodes[site].trip].shift
    truck_type = below(search.rng, len(problem.trucks))
    if solution.trucks_used[truck_type] < search.quota[truck_type]:
        assign_truck(problem, solution, depot, truck_type)
    sites = _strip(problem, solution, search, depot)
    for last in range(sites):
        _find_last_trip(problem, solution, search, depot, last)
    last = sites - 1
    while last >= 0:
        cut_here = search.scratch[last]
        add_tip(solution, depot, cut_here.station, solution.nodes[cut_here.node].next)
        last = cut_here.link
    update_shift(problem, solution, depot)


@inlined
def _strip(problem: Problem, solution: Solution, search: Context, depot: int) -> int:
    """Drop the tips, pool what the truck may not serve, and list the other sites in the scratch space."""
    truck_type, node, sites = solution.shifts[depot].truck, solution.nodes[depot].next, 0
    while node != depot:
        following = solution.nodes[node].next
        if not is_site(problem, node):
            drop_tip(solution, node)
        elif problem.access[truck_type, node].allowed and sites < problem.trucks[truck_type].max_stops:
            search.scratch[sites].node = node
            sites += 1
        else:
            take_out(solution, search, node)
        node = following
    return sites


@inlined
def _find_last_trip(problem: Problem, solution: Solution, search: Context, depot: int, last: int) -> None:
    """One step of Bellman's recursion: the cheapest way to have just tipped after this site."""
    truck_type, cut_here = solution.shifts[depot].truck, search.scratch[last]
    truck = problem.trucks[truck_type]
    between = cut_here.node, solution.nodes[solution.nodes[cut_here.node].next].place
    station = cheapest_station(problem, truck_type, between, truck.capacity_t)
    empty_cost = tipping_cost(problem, truck_type, station, between, 0.0)
    cost_per_t = tipping_cost(problem, truck_type, station, between, 1.0) - empty_cost
    haul, onward = problem.legs[truck.network, between[0], station], problem.legs[truck.network, station, between[1]]
    cost = empty_cost + truck.cost_per_s * (haul.seconds + problem.places[station].work_s + onward.seconds)
    cut_here.key, cut_here.link, cut_here.station = inf, NONE, station
    tonnes = variance_t2 = shared_sd_t = 0.0
    for first in range(last, -1, -1):
        site = search.scratch[first].node
        place = problem.places[site]
        tonnes, variance_t2 = tonnes + place.tonnes, variance_t2 + place.own_variance_t2
        shared_sd_t += place.shared_sd_t
        if first < last:
            if overload_t(problem, truck, tonnes, variance_t2, shared_sd_t) > 0:
                break
            leg = problem.legs[truck.network, site, search.scratch[first + 1].node]
            cost += leg_cost(problem, truck, leg, 0.0) + truck.cost_per_s * leg.seconds
            cost_per_t += problem.cost_per_t_km * leg.km
        cost += cost_per_t * place.tonnes
        total = cost + (search.scratch[first - 1].key if first > 0 else 0.0)
        if total < cut_here.key:
            cut_here.key, cut_here.link = total, first - 1
        solution.meter.work += 1
    solution.meter.work += problem.stations
