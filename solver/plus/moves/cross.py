"""Join two near sites by a leg: reverse part of a trip, or exchange the ends of two trips or two shifts."""

from solver.jit import inlined, kernel
from solver.plus.draft import NONE, Draft
from solver.plus.links import reverse, swap_tails
from solver.plus.measure import mend_shift, mend_trip, mend_trips
from solver.plus.moves.choose import near_site
from solver.plus.search import Search, list_trip
from solver.problem import Problem
from solver.rng import uniform

WHOLE_SHIFT_RATE = 0.25
REVERSED_RATE = 0.5


@kernel
def cross(problem: Problem, draft: Draft, search: Search, site: int) -> None:
    other = near_site(draft, search, site)
    if other == NONE:
        return
    tip, other_tip = draft.nodes[site].trip, draft.nodes[other].trip
    depot, other_depot = draft.trips[tip].shift, draft.trips[other_tip].shift
    list_trip(search, tip)
    list_trip(search, other_tip)
    if tip == other_tip:
        _reverse_between(problem, draft, search, site, other)
    elif depot != other_depot and uniform(search.rng) < WHOLE_SHIFT_RATE:
        swap_tails(draft, draft.nodes[site].next, depot, other, other_depot)
        mend_shift(problem, draft, depot)
        mend_shift(problem, draft, other_depot)
    else:
        _swap_trip_ends(draft, search, site, other)
        mend_trips(problem, draft, search.listed[:2])


@inlined
def _reverse_between(problem: Problem, draft: Draft, search: Search, site: int, other: int) -> None:
    tip, node = draft.nodes[site].trip, site
    while node != other and node != tip:
        node = draft.nodes[node].next
    first, last = (site, other) if node == other else (other, site)
    if draft.nodes[first].next == last:
        reverse(draft, first, last)
    elif uniform(search.rng) < 0.5:
        reverse(draft, draft.nodes[first].next, last)
    else:
        reverse(draft, first, draft.nodes[last].prev)
    mend_trip(problem, draft, tip)


@inlined
def _swap_trip_ends(draft: Draft, search: Search, site: int, other: int) -> None:
    """After the site comes the other, and then what followed or what preceded it."""
    tip, other_tip = draft.nodes[site].trip, draft.nodes[other].trip
    if uniform(search.rng) < REVERSED_RATE:
        reverse(draft, draft.trips[other_tip].first, draft.nodes[other_tip].prev)
    swap_tails(draft, draft.nodes[site].next, tip, other, other_tip)
