"""Remove strings of sites from neighbouring trips (Christiaens and Vanden Berghe 2020)."""

from solver.jit import inlined, kernel
from solver.plus.draft import Draft, is_site
from solver.plus.measure import mend_trip
from solver.plus.pool import WAITING, is_routed, take_out
from solver.plus.search import Search, first_sight, forget_sights, list_trip
from solver.problem import Problem
from solver.rng import below, uniform

MEAN_REMOVED = 10
LONGEST_STRING = 10
SPLIT_RATE = 0.5  # the share of strings that leave a gap of sites standing
GAP_GROWTH = 0.95
LONG_TRIP_SITES = 30  # a longer trip passes the same spot twice, so it may lose several strings
SECOND_STRING_RATE = 0.15
WAITING_RETRIED = 3


@kernel
def remove_strings(problem: Problem, draft: Draft, search: Search, seed: int) -> None:
    longest = min(LONGEST_STRING, search.dials.members / max(draft.ledger.trips, 1))
    strings = 1 + int(uniform(search.rng) * (4 * MEAN_REMOVED / (1 + longest) - 1))
    retries = WAITING_RETRIED
    forget_sights(search)
    for rank in range(search.terrain.neighbours.shape[1]):
        site = search.terrain.neighbours[seed, rank]
        tip = draft.nodes[site].trip
        if tip == WAITING and retries > 0:
            take_out(draft, search, site)
            retries -= 1
        elif is_routed(draft, site) and _may_ruin(draft, search, tip):
            _remove_string(problem, draft, search, site, longest)
            list_trip(search, tip)
            mend_trip(problem, draft, tip)
            strings -= 1
            if strings == 0:
                return


@inlined
def _may_ruin(draft: Draft, search: Search, tip: int) -> bool:
    if first_sight(search, tip):
        return True
    return draft.trips[tip].sites > LONG_TRIP_SITES and uniform(search.rng) < SECOND_STRING_RATE


@inlined
def _remove_string(problem: Problem, draft: Draft, search: Search, site: int, longest: float) -> None:
    rng, trip_sites = search.rng, draft.trips[draft.nodes[site].trip].sites
    length = min(1 + int(uniform(rng) * min(longest, trip_sites)), trip_sites)
    gap = 0
    if 1 < length < trip_sites and uniform(rng) < SPLIT_RATE:
        gap = 1
        while length + gap < trip_sites and uniform(rng) < GAP_GROWTH:
            gap += 1
    gap_from = 1 + below(rng, length - 1)
    node = _start_of_run(problem, draft, site, length + gap, below(rng, length + gap))
    for position in range(length + gap):
        following = draft.nodes[node].next
        if not gap_from <= position < gap_from + gap:
            take_out(draft, search, node)
        node = following


@inlined
def _start_of_run(problem: Problem, draft: Draft, site: int, length: int, ahead: int) -> int:
    """The first of `length` sites in a row, of which `ahead` follow the given one where the trip allows."""
    first = last = site
    for step in range(length - 1):
        room_ahead, room_behind = is_site(problem, draft.nodes[last].next), is_site(problem, draft.nodes[first].prev)
        if room_ahead and (step < ahead or not room_behind):
            last = draft.nodes[last].next
        else:
            first = draft.nodes[first].prev
    return first
