"""Overload, overrun and unassigned sites are allowed at penalties that rise while they last, and fall otherwise."""

from math import inf

import numpy as np

from solver.evaluation.limits import uneven_s
from solver.native.jit import inlined, kernel
from solver.native.records import Record, record_type
from solver.problem import Problem
from solver.solution.routes import Solution, first_depot, shortest_and_longest_s, unassigned_ring

PERIOD = record_type(moves=np.int64, overloaded_moves=np.int64, overrun_moves=np.int64)
SHORTEST_PERIOD = 100  # moves
TARGET_SHARE = 0.25  # of the moves, after which the plan should be over a limit
STEP, SPIKE_STEP = 1.2, 4
LOWEST, AFTER_SPIKE, HIGHEST_SPIKE = 1e-4, 0.02, 100  # times a penalty's usual limit
SPREAD_AIMED_AT = 0.9  # of max_spread_s, since the shortest shift changes before the aim can follow


@inlined
def period_is_over(solution: Solution, period: Record, sites_in_play: int) -> bool:
    period.moves += 1
    period.overloaded_moves += int(solution.totals.overloaded_shifts > 0)
    period.overrun_moves += int(solution.totals.overrun_shifts > 0)
    return period.moves >= max(SHORTEST_PERIOD, sites_in_play // 4)


@kernel
def adapt_penalties(problem: Problem, solution: Solution, period: Record) -> None:
    rates = solution.prices.penalties
    if rates.adapt:
        overloaded, overrun = period.overloaded_moves / period.moves, period.overrun_moves / period.moves
        rates.overload_per_t = _adapted(rates.overload_per_t, overloaded, rates.overload_limit, True)
        rates.overrun_per_s = _adapted(rates.overrun_per_s, overrun, rates.overrun_limit, rates.may_spike)
        site = solution.nodes[unassigned_ring(problem)].next
        while site != unassigned_ring(problem):
            solution.prices.unassigned[site] += rates.unassigned_step
            solution.totals.unassigned_price += rates.unassigned_step
            site = solution.nodes[site].next
    if rates.max_spread_s < inf:
        _follow_shortest_shift(problem, solution)
    period.moves = period.overloaded_moves = period.overrun_moves = 0


@inlined
def _follow_shortest_shift(problem: Problem, solution: Solution) -> None:
    """Penalise what lies too far above it. Work then flows to the short shifts, and the aim rises with them."""
    rates, (shortest_s, longest_s) = solution.prices.penalties, shortest_and_longest_s(problem, solution)
    is_uneven = longest_s - shortest_s > rates.max_spread_s
    rates.uneven_per_s = _adapted(rates.uneven_per_s, 1.0 if is_uneven else 0.0, rates.overrun_limit, False)
    rates.even_s, solution.totals.uneven_s = shortest_s + SPREAD_AIMED_AT * rates.max_spread_s, 0.0
    for depot in range(first_depot(problem), solution.totals.depots_end):
        solution.totals.uneven_s += uneven_s(rates, solution.shifts[depot].seconds)


@inlined
def _adapted(penalty: float, share_over: float, limit: float, may_spike: bool) -> float:
    if may_spike and penalty >= limit and share_over == 1:
        # A spike removes a slight excess. If it fails, a low penalty lets the plan take another shape.
        return penalty * SPIKE_STEP if penalty < limit * HIGHEST_SPIKE else limit * AFTER_SPIKE
    penalty *= STEP ** (share_over - TARGET_SHARE)
    return min(max(penalty, limit * LOWEST), limit)
