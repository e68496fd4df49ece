"""Overload, overtime and waiting sites are allowed at prices that rise while they last and fall when they do not."""

import numpy as np

from solver.native.jit import inlined, kernel
from solver.native.records import Record, record_type
from solver.operators.context import Context
from solver.problem import Problem
from solver.solution.routes import Solution, unassigned_ring

PERIOD = record_type(moves=np.int64, overloaded_moves=np.int64, overtime_moves=np.int64)
SHORTEST_PERIOD = 100  # moves
STRAINED_TARGET = 0.25  # the share of moves after which the plan should be over a limit
PRICE_STEP, SQUEEZE_STEP = 1.2, 4
LOWEST, RELEASE, HARDEST_SQUEEZE = 1e-4, 0.02, 100  # times a price's usual limit


@inlined
def period_is_over(solution: Solution, search: Context, period: Record) -> bool:
    period.moves += 1
    period.overloaded_moves += int(solution.totals.overloaded_shifts > 0)
    period.overtime_moves += int(solution.totals.overtime_shifts > 0)
    return period.moves >= max(SHORTEST_PERIOD, search.dials.members // 4)


@kernel
def adapt_prices(problem: Problem, solution: Solution, search: Context, period: Record) -> None:
    dials = search.dials
    if dials.adapts:
        overloaded, overtime = period.overloaded_moves / period.moves, period.overtime_moves / period.moves
        dials.overload_price = _adapted(dials.overload_price, overloaded, dials.overload_price_limit, True)
        dials.overtime_price = _adapted(dials.overtime_price, overtime, dials.overtime_price_limit, dials.squeezes)
        site = solution.nodes[unassigned_ring(problem)].next
        while site != unassigned_ring(problem):
            search.unassigned_price[site] += dials.waiting_price_step
            solution.totals.unassigned_price += dials.waiting_price_step
            site = solution.nodes[site].next
    period.moves = period.overloaded_moves = period.overtime_moves = 0


@inlined
def _adapted(price: float, strained_share: float, limit: float, squeezes: bool) -> float:
    if squeezes and price >= limit and strained_share == 1:
        # Stuck. Squeeze out what is slight; if that fails, let the plan take another shape at a low price.
        return price * SQUEEZE_STEP if price < limit * HARDEST_SQUEEZE else limit * RELEASE
    price *= PRICE_STEP ** (strained_share - STRAINED_TARGET)
    return min(max(price, limit * LOWEST), limit)
