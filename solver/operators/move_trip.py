"""Give a whole trip another turn or another truck, swap two, or drive one the other way round."""

from solver.evaluation.update import update_shift
from solver.native.jit import inlined, kernel
from solver.native.rng import below, uniform
from solver.operators.context import Context, list_trip
from solver.operators.draws import any_site
from solver.problem import Problem
from solver.solution.links import cut, paste, reverse
from solver.solution.routes import Solution
from solver.solution.unassigned import is_routed

REVERSED_RATE = 0.25  # load and the way from the depot make a trip's cost depend on its direction


@kernel
def move_trip(problem: Problem, solution: Solution, context: Context, site: int) -> None:
    other = any_site(context)
    tip = solution.nodes[site].trip
    other_tip = solution.nodes[other].trip if is_routed(solution, other) else tip
    if solution.fixed[solution.trips[tip].first] or solution.fixed[solution.trips[other_tip].first]:
        return
    depot, other_depot = solution.trips[tip].shift, solution.trips[other_tip].shift
    list_trip(context, tip)
    if tip == other_tip or uniform(context.rng) < REVERSED_RATE:
        first, last = solution.trips[tip].first, solution.nodes[tip].prev
        reverse(problem, solution, first, last)
        solution.trips[tip].first = last
    if tip != other_tip:
        _rearrange(solution, tip, other_tip, below(context.rng, 4))
        list_trip(context, other_tip)
    update_shift(problem, solution, depot)
    if other_depot != depot:
        update_shift(problem, solution, other_depot)


@inlined
def _rearrange(solution: Solution, tip: int, other_tip: int, way: int) -> None:
    """Way 0 puts the trip before the other, way 1 after it, and the rest swap the two."""
    first, other_first, following = solution.trips[tip].first, solution.trips[other_tip].first, solution.nodes[tip].next
    cut(solution, first, tip)
    paste(solution, first, tip, other_first if way == 0 else solution.nodes[other_tip].next)
    if way > 1 and following != other_first:
        cut(solution, other_first, other_tip)
        paste(solution, other_first, other_tip, following)
