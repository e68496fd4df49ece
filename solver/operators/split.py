"""Place all tips of a shift anew, at the best cuts of its order of sites, perhaps for another truck."""

from math import inf

from solver.evaluation.body import ALL_STREAMS, body_overload_t, lift, tip
from solver.evaluation.limits import has_too_many_stops
from solver.evaluation.load import NO_LOAD, is_mixed, join_loads, load_of
from solver.evaluation.update import update_shift
from solver.native.jit import inlined, kernel
from solver.native.rng import below
from solver.operators.context import Context, is_spare, list_trip
from solver.operators.tipping import by_station, cheapest_tipping, tipping_cost
from solver.problem import Problem
from solver.solution.links import add_tip, drop_tip
from solver.solution.routes import NONE, Solution, is_site
from solver.solution.tipping import Tipping
from solver.solution.trucks import assign_truck
from solver.solution.unassigned import remove
from solver.travel import leg, leg_cost


@kernel
def split_shift(problem: Problem, solution: Solution, context: Context, site: int) -> None:
    depot = solution.trips[solution.nodes[site].trip].shift
    if solution.fixed[solution.nodes[depot].next]:
        return
    other = below(context.rng, len(problem.trucks))
    other_type = problem.trucks[other].type
    keeps_type = other_type == problem.trucks[solution.shifts[depot].truck].type
    is_free = other == other_type or is_spare(solution, context, other)
    if is_free and (keeps_type or is_spare(solution, context, other_type)):
        assign_truck(problem, solution, depot, other)
    place_tips(problem, solution, context, depot)


@kernel
def place_tips(problem: Problem, solution: Solution, context: Context, depot: int) -> None:
    sites = _strip(problem, solution, context, depot)
    for last in range(sites):
        _find_last_trip(problem, solution, context, depot, last)
    last = sites - 1
    while last >= 0:
        cut_here = context.scratch[last]
        new_tip = add_tip(solution, depot, Tipping(cut_here.station, cut_here.then), solution.nodes[cut_here.node].next)
        if problem.trucks[solution.shifts[depot].truck].coupled and context.state.listed < problem.sites:
            list_trip(context, new_tip)  # its tipping was chosen blind to the battery and to what is on board
        last = cut_here.link
    update_shift(problem, solution, depot)


@inlined
def _strip(problem: Problem, solution: Solution, context: Context, depot: int) -> int:
    """Drop the tips, remove what the truck may not serve, and list the other sites in the scratch space."""
    truck_number, node, sites, day = solution.shifts[depot].truck, solution.nodes[depot].next, 0, NO_LOAD
    while node != depot:
        following = solution.nodes[node].next
        if is_site(problem, node):
            new_day = join_loads(day, load_of(problem.places[node]))
            if (
                has_too_many_stops(problem.trucks[truck_number], new_day)
                or not problem.access[truck_number, node].allowed
            ):
                remove(solution, node)
            else:
                context.scratch[sites].node = node
                sites, day = sites + 1, new_day
        else:
            drop_tip(solution, node)
        node = following
    return sites


@inlined
def _find_last_trip(problem: Problem, solution: Solution, context: Context, depot: int, last: int) -> None:
    """One step of Bellman's recursion: the cheapest way to have just tipped after this site."""
    truck, cut_here = problem.trucks[solution.shifts[depot].truck], context.scratch[last]
    way = solution.nodes[cut_here.node].way
    between = way, solution.nodes[solution.nodes[cut_here.node].next].way
    station, cut_here.then = cheapest_tipping(problem, context, truck, cut_here.node, between)
    empty_cost = tipping_cost(problem, truck, station, between, 0.0)
    cost_per_t = tipping_cost(problem, truck, station, between, 1.0) - empty_cost
    cost, load = (
        empty_cost + truck.cost_per_s * by_station(problem, truck, station, between)[1],
        tip(solution, ALL_STREAMS),
    )
    cut_here.key, cut_here.link, cut_here.station = inf, NONE, station
    for first in range(last, -1, -1):
        site = context.scratch[first].node
        load = join_loads(load, load_of(problem.places[site]))
        lift(problem, solution, truck, site)
        if first < last:
            if (is_mixed(load) and not truck.is_split) or body_overload_t(problem, solution, truck, load) > 0:
                break
            onward, way = leg(problem, truck, solution.nodes[site].way, way), solution.nodes[site].way
            cost += leg_cost(truck, onward, 0.0) + truck.cost_per_s * onward.seconds
            cost_per_t += truck.cost_per_t_km * onward.km
        cost += cost_per_t * problem.places[site].tonnes
        total = cost + (context.scratch[first - 1].key if first > 0 else 0.0)
        if total < cut_here.key:
            cut_here.key, cut_here.link = total, first - 1
        solution.counts.work += 1
    solution.counts.work += problem.stations
