"""List the stops that a shift really makes, as it is or with a detour, in the solution's scratch space."""

from typing import NamedTuple

from solver.native.jit import inlined, kernel
from solver.native.records import Record, at
from solver.problem import Problem
from solver.solution.routes import NONE, Solution, is_site
from solver.solution.tipping import NO_TIPPING, Tipping, rest_of, tipping_of
from solver.travel import leg, leg_key


class Detour(NamedTuple):
    """In place of all between two nodes of a shift: a site, then a tipping. Either may be missing."""

    depot: int
    origin: int
    destination: int
    site: int
    way: int
    tipping: Tipping


@inlined
def as_it_is(solution: Solution, depot: int, near: int) -> Detour:
    """No detour, just before a node."""
    return Detour(depot, solution.nodes[near].prev, near, NONE, NONE, NO_TIPPING)


@kernel
def list_stops(problem: Problem, solution: Solution, truck: Record, detour: Detour) -> int:
    """With the depot at both ends. Returns how many they are."""
    start, count, node = solution.stops[0], 1, detour.depot
    start.place, start.way, start.aboard = truck.depot, truck.depot, 0
    while node != detour.origin:
        node = solution.nodes[node].next
        count = _add_node(problem, solution, truck, node, count)
    if detour.site != NONE:
        count = _add_stop(problem, solution, truck, (detour.site, detour.way, detour.depot), count)
    count, node = _add_tipping(problem, solution, truck, detour.tipping, detour.depot, count), detour.destination
    while node != detour.depot:
        count, node = _add_node(problem, solution, truck, node, count), solution.nodes[node].next
    solution.counts.work += count
    return _add_stop(problem, solution, truck, (truck.depot + 0, truck.depot + 0, detour.depot), count)


@inlined
def _add_node(problem: Problem, solution: Solution, truck: Record, node: int, count: int) -> int:
    if is_site(problem, node):
        return _add_stop(problem, solution, truck, (node, solution.nodes[node].way, node), count)
    return _add_tipping(problem, solution, truck, tipping_of(solution, node), node, count)


@kernel
def _add_tipping(problem: Problem, solution: Solution, truck: Record, tipping: Tipping, node: int, count: int) -> int:
    """A coupled truck passes by a station that is of no use to it, so one tipping suits any mix of streams."""
    while tipping.station != NONE:
        access, aboard = problem.access[truck.type, tipping.station], solution.stops[count - 1].aboard
        charges = truck.usable_kwh > 0 and problem.places[tipping.station].charger_kw > 0
        is_there = solution.stops[count - 1].place == tipping.station
        if not truck.coupled or (access.allowed and not is_there and (charges or aboard & access.takes != 0)):
            count = _add_stop(problem, solution, truck, (tipping.station, tipping.station, node), count)
            solution.stops[count - 1].aboard = aboard & ~access.takes
        tipping = rest_of(problem, tipping)
    return count


@inlined
def _add_stop(problem: Problem, solution: Solution, truck: Record, where: tuple[int, int, int], count: int) -> int:
    """`where` is the place, the way, and a node that may hold a copy of the leg."""
    before, stop, copy = at(solution.stops, count - 1), at(solution.stops, count), at(solution.nodes, where[2])
    stop.place, stop.way, stop.charge_s = where[0], where[1], 0.0
    stop.aboard = before.aboard | at(problem.places, where[0]).streams
    if copy.leg_key == leg_key(problem, truck, before.way, stop.way):
        stop.leg_km, stop.leg_s, stop.leg_drag_mj = copy.leg_km, copy.leg_s, copy.leg_drag_mj
    else:
        new = leg(problem, truck, before.way, stop.way)
        stop.leg_km, stop.leg_s, stop.leg_drag_mj = new.km, new.seconds, new.drag_mj
    return count + 1
