"""Sites that are on no route: in the pool during a move, and waiting between moves if they fit nowhere."""

from solver.jit import inlined
from solver.plus.draft import NONE, Draft, touch, waiting_ring
from solver.plus.links import cut, paste
from solver.plus.search import Search
from solver.problem import Problem
from solver.records import Record

WAITING = -2  # in place of a node's trip


@inlined
def is_routed(draft: Draft, node: int) -> bool:
    return draft.nodes[node].trip >= 0


@inlined
def take_out(draft: Draft, search: Search, site: int) -> None:
    """Move a routed or waiting site to the pool. Its trip is left to be mended."""
    if draft.nodes[site].trip == WAITING:
        _book_waiting(draft.ledger, search, site, -1)
    cut(draft, site, site)
    touch(draft, site).trip = NONE
    search.pool[search.dials.pooled] = site
    search.dials.pooled += 1


@inlined
def leave_waiting(problem: Problem, draft: Draft, search: Search, site: int) -> None:
    paste(draft, site, site, waiting_ring(problem))
    draft.nodes[site].trip = WAITING
    _book_waiting(draft.ledger, search, site, 1)


@inlined
def _book_waiting(ledger: Record, search: Search, site: int, sign: int) -> None:
    ledger.waiting_sites += sign
    ledger.waiting_worth = ledger.waiting_worth + sign * search.terrain.worth[site] if ledger.waiting_sites else 0.0
    ledger.waiting_price = ledger.waiting_price + sign * search.waiting_price[site] if ledger.waiting_sites else 0.0
