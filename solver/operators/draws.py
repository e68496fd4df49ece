"""Draw the second site that a move works with."""

from solver.native.jit import inlined
from solver.native.rng import below, uniform
from solver.operators.context import Context
from solver.solution.routes import NONE, Solution
from solver.solution.unassigned import is_movable

NEIGHBOURS_DRAWN_FROM = 24


@inlined
def near_site(solution: Solution, context: Context, site: int) -> int:
    """A site that may be moved, the nearer the likelier; NONE if the draw misses."""
    neighbours = context.neighbourhood.neighbours
    count = min(NEIGHBOURS_DRAWN_FROM, neighbours.shape[1])
    other = neighbours[site, min(1 + int(uniform(context.rng) ** 2 * count), count - 1)]
    return other if other != site and is_movable(solution, other) else NONE


@inlined
def any_site(context: Context) -> int:
    return context.members[below(context.rng, context.state.members)]
