"""Give a whole trip another turn or another truck, swap two, or drive one the other way round."""

from solver.jit import inlined, kernel
from solver.plus.draft import Draft
from solver.plus.links import cut, paste, reverse
from solver.plus.measure import mend_shift
from solver.plus.moves.choose import any_site
from solver.plus.pool import is_routed
from solver.plus.search import Search, list_trip
from solver.problem import Problem
from solver.rng import below, uniform

REVERSED_RATE = 0.25  # load and the way from the depot make a trip's cost depend on its direction


@kernel
def move_trip(problem: Problem, draft: Draft, search: Search, site: int) -> None:
    other = any_site(search)
    tip = draft.nodes[site].trip
    other_tip = draft.nodes[other].trip if is_routed(draft, other) else tip
    depot, other_depot = draft.trips[tip].shift, draft.trips[other_tip].shift
    list_trip(search, tip)
    if tip == other_tip or uniform(search.rng) < REVERSED_RATE:
        first, last = draft.trips[tip].first, draft.nodes[tip].prev
        reverse(draft, first, last)
        draft.trips[tip].first = last
    if tip != other_tip:
        _rearrange(draft, tip, other_tip, below(search.rng, 4))
        list_trip(search, other_tip)
    mend_shift(problem, draft, depot)
    if other_depot != depot:
        mend_shift(problem, draft, other_depot)


@inlined
def _rearrange(draft: Draft, tip: int, other_tip: int, way: int) -> None:
    """Way 0 puts the trip before the other, way 1 after it, and the rest swap the two."""
    first, other_first, following = draft.trips[tip].first, draft.trips[other_tip].first, draft.nodes[tip].next
    cut(draft, first, tip)
    paste(draft, first, tip, other_first if way == 0 else draft.nodes[other_tip].next)
    if way > 1 and following != other_first:
        cut(draft, other_first, other_tip)
        paste(draft, other_first, other_tip, following)
