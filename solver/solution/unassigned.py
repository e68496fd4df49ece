"""Sites that are on no route: removed during a move, and unassigned between moves if they fit nowhere."""

from solver.native.jit import inlined
from solver.problem import Problem
from solver.solution.links import cut, paste
from solver.solution.routes import NONE, Solution, touch, unassigned_ring

UNASSIGNED = -2  # in place of a node's trip


@inlined
def is_routed(solution: Solution, node: int) -> bool:
    return solution.nodes[node].trip >= 0


@inlined
def is_movable(solution: Solution, node: int) -> bool:
    return is_routed(solution, node) and not solution.fixed[node]


@inlined
def remove(solution: Solution, site: int) -> None:
    """List a routed or unassigned site as removed. Its trip is left to be updated."""
    if solution.nodes[site].trip == UNASSIGNED:
        _book(solution, site, -1)
    cut(solution, site, site)
    touch(solution, site).trip = NONE
    solution.removed[solution.counts.removed] = site
    solution.counts.removed += 1


@inlined
def leave_unassigned(problem: Problem, solution: Solution, site: int) -> None:
    paste(solution, site, site, unassigned_ring(problem))
    solution.nodes[site].trip = UNASSIGNED
    _book(solution, site, 1)


@inlined
def _book(solution: Solution, site: int, sign: int) -> None:
    totals, prices = solution.totals, solution.prices
    totals.unassigned_sites += sign
    totals.unassigned_worth += sign * prices.worth[site]
    totals.unassigned_price += sign * prices.unassigned[site]
    if totals.unassigned_sites == 0:
        totals.unassigned_worth = totals.unassigned_price = 0.0
