"""The ways to disturb a plan, and the share of the work that each gets."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.native.jit import inlined, kernel
from solver.operators.context import Context
from solver.operators.cross import cross
from solver.operators.move_trip import move_trip
from solver.operators.remove_strings import remove_strings
from solver.operators.split import split_shift
from solver.problem import Problem
from solver.solution.routes import Solution


class Strategy(IntEnum):
    STRINGS = 0
    CROSS = 1
    TRIPS = 2
    SPLIT = 3


class Odds(NamedTuple):
    """By strategy. What a move costs differs a hundredfold between districts, so the odds follow the work."""

    work_share: NDArray[np.float64]  # 0 switches a strategy off
    work: NDArray[np.float64]
    draws: NDArray[np.float64]
    odds: NDArray[np.float64]


def new_odds(work_shares: tuple[float, ...]) -> Odds:
    shares = np.array(work_shares, np.float64)
    return Odds(shares, np.full_like(shares, 100), np.ones_like(shares), shares.copy())


@inlined
def note_work(odds: Odds, strategy: int, work: int) -> None:
    odds.work[strategy] += work
    odds.draws[strategy] += 1


@kernel
def update_odds(odds: Odds) -> None:
    for strategy in range(len(odds.odds)):
        odds.odds[strategy] = odds.work_share[strategy] * odds.draws[strategy] / odds.work[strategy]


@inlined
def disturb(problem: Problem, solution: Solution, context: Context, strategy: int, site: int) -> None:
    if strategy == Strategy.STRINGS.value:
        remove_strings(problem, solution, context, site)
    elif strategy == Strategy.CROSS.value:
        cross(problem, solution, context, site)
    elif strategy == Strategy.TRIPS.value:
        move_trip(problem, solution, context, site)
    else:
        split_shift(problem, solution, context, site)
