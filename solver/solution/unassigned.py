"""Sites that are on no route: in the pool during a move, and waiting between moves if they fit nowhere."""

from solver.native.jit import inlined
from solver.native.records import Record
from solver.operators.context import Context
from solver.problem import Problem
from solver.solution.links import cut, paste
from solver.solution.routes import NONE, Solution, touch, unassigned_ring

UNASSIGNED = -2  # in place of a node's trip


@inlined
def is_routed(solution: Solution, node: int) -> bool:
    return solution.nodes[node].trip >= 0


@inlined
def take_out(solution: Solution, search: Context, site: int) -> None:
    """Move a routed or waiting site to the pool. Its trip is left to be mended."""
    if solution.nodes[site].trip == UNASSIGNED:
        _book_waiting(solution.totals, search, site, -1)
    cut(solution, site, site)
    touch(solution, site).trip = NONE
    search.pool[search.dials.pooled] = site
    search.dials.pooled += 1


@inlined
def leave_unassigned(problem: Problem, solution: Solution, search: Context, site: int) -> None:
    paste(solution, site, site, unassigned_ring(problem))
    solution.nodes[site].trip = UNASSIGNED
    _book_waiting(solution.totals, search, site, 1)


@inlined
def _book_waiting(totals: Record, search: Context, site: int, sign: int) -> None:
    totals.unassigned_sites += sign
    totals.unassigned_worth = (
        totals.unassigned_worth + sign * search.neighbourhood.worth[site] if totals.unassigned_sites else 0.0
    )
    totals.unassigned_price = (
        totals.unassigned_price + sign * search.unassigned_price[site] if totals.unassigned_sites else 0.0
    )
