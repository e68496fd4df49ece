"""Overload, overtime and waiting sites are allowed at prices that rise while they last and fall when they do not."""

import numpy as np

from solver.jit import inlined, kernel
from solver.plus.draft import Draft, waiting_ring
from solver.plus.search import Search, objective
from solver.problem import Problem
from solver.records import Record, record_type

PERIOD = record_type(moves=np.int64, overloaded_moves=np.int64, overtime_moves=np.int64, lowest=np.float64)
PRICE_RANGE = 1e4  # between a price's limit and its floor


@inlined
def new_low(draft: Draft, search: Search, period: Record) -> float:
    """How far the objective is below the period's lowest. Undoing the last move's harm is no gain."""
    gain = max(period.lowest - objective(draft, search), 0.0)
    period.lowest -= gain
    return gain


@inlined
def period_is_over(draft: Draft, search: Search, period: Record) -> bool:
    period.moves += 1
    period.overloaded_moves += int(draft.ledger.overloaded_shifts > 0)
    period.overtime_moves += int(draft.ledger.overtime_shifts > 0)
    return period.moves >= max(search.dials.knob[5], search.dials.members * search.dials.knob[13])


@kernel
def adapt_prices(problem: Problem, draft: Draft, search: Search, period: Record) -> None:
    dials = search.dials
    if dials.adapts:
        overloaded, overtime = period.overloaded_moves / period.moves, period.overtime_moves / period.moves
        dials.overload_price = _adapted(dials, dials.overload_price, overloaded, dials.overload_price_limit)
        dials.overtime_price = _adapted(dials, dials.overtime_price, overtime, dials.overtime_price_limit)
        site = draft.nodes[waiting_ring(problem)].next
        while site != waiting_ring(problem):
            search.waiting_price[site] += dials.waiting_price_step
            draft.ledger.waiting_price += dials.waiting_price_step
            site = draft.nodes[site].next
    period.moves = period.overloaded_moves = period.overtime_moves = 0
    period.lowest = objective(draft, search)


@inlined
def _adapted(dials: Record, price: float, strained_share: float, limit: float) -> float:
    if price >= limit and strained_share == 1:
        # Stuck. Squeeze out what is slight; if that fails, let the plan take another shape at a low price.
        return price * 4 if price < limit * dials.knob[12] else limit * dials.knob[10]
    price *= dials.knob[6] ** (strained_share - dials.knob[7])
    return min(max(price, limit / PRICE_RANGE), limit)
