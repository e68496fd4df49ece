"""Choose the site from which the next move starts."""

from solver.native.jit import inlined
from solver.native.rng import below, uniform
from solver.operators.context import Context
from solver.operators.draws import any_site
from solver.problem import Problem
from solver.solution.routes import Solution, unassigned_ring
from solver.solution.unassigned import is_routed

WAITING_RATE = 0.3
STRAINED_RATE = 0.05


@inlined
def draw_seed(problem: Problem, solution: Solution, search: Context) -> int:
    """Mostly the next site along the map, whose legs are still in the cache; sometimes one that is in trouble."""
    totals, dials = solution.totals, search.dials
    if totals.unassigned_sites > 0 and uniform(search.rng) < WAITING_RATE:
        return _waiting_site(problem, solution, search)
    if totals.overloaded_shifts + totals.overtime_shifts > 0 and uniform(search.rng) < STRAINED_RATE:
        return _strained_site(solution, search)
    dials.sweep = (dials.sweep + 1) % dials.members
    return search.members[dials.sweep]


@inlined
def _waiting_site(problem: Problem, solution: Solution, search: Context) -> int:
    site = solution.nodes[unassigned_ring(problem)].next
    for _ in range(below(search.rng, solution.totals.unassigned_sites)):
        site = solution.nodes[site].next
    return site


@inlined
def _strained_site(solution: Solution, search: Context) -> int:
    """A site on an overloaded trip or an overlong shift, if a few draws find one."""
    for _ in range(solution.totals.trips):
        site = any_site(search)
        if is_routed(solution, site):
            trip = solution.trips[solution.nodes[site].trip]
            if trip.overload_t > 0 or solution.shifts[trip.shift].overtime_s > 0:
                return site
    return any_site(search)
