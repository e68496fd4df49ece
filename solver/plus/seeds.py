"""Choose the site from which the next move starts."""

from solver.jit import inlined
from solver.plus.draft import Draft, waiting_ring
from solver.plus.moves.choose import any_site
from solver.plus.pool import is_routed
from solver.plus.search import Search
from solver.problem import Problem
from solver.rng import below, uniform

WAITING_RATE = 0.3
STRAINED_RATE = 0.05


@inlined
def draw_seed(problem: Problem, draft: Draft, search: Search) -> int:
    """Mostly the next site along the map, whose legs are still in the cache; sometimes one that is in trouble."""
    ledger, dials = draft.ledger, search.dials
    if ledger.waiting_sites > 0 and uniform(search.rng) < WAITING_RATE:
        return _waiting_site(problem, draft, search)
    if ledger.overloaded_shifts + ledger.overtime_shifts > 0 and uniform(search.rng) < STRAINED_RATE:
        return _strained_site(draft, search)
    dials.sweep = (dials.sweep + 1) % dials.members
    return search.members[dials.sweep]


@inlined
def _waiting_site(problem: Problem, draft: Draft, search: Search) -> int:
    site = draft.nodes[waiting_ring(problem)].next
    for _ in range(below(search.rng, draft.ledger.waiting_sites)):
        site = draft.nodes[site].next
    return site


@inlined
def _strained_site(draft: Draft, search: Search) -> int:
    """A site on an overloaded trip or an overlong shift, if a few draws find one."""
    for _ in range(draft.ledger.trips):
        site = any_site(search)
        if is_routed(draft, site):
            trip = draft.trips[draft.nodes[site].trip]
            if trip.overload_t > 0 or draft.shifts[trip.shift].overtime_s > 0:
                return site
    return any_site(search)
