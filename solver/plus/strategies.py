"""The ways to disturb a plan, and the share of the work that each gets."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.jit import inlined, kernel
from solver.plus.draft import Draft
from solver.plus.moves.cross import cross
from solver.plus.moves.split import split_shift
from solver.plus.moves.strings import remove_strings
from solver.plus.moves.trips import move_trip
from solver.plus.search import Search
from solver.problem import Problem


class Strategy(IntEnum):
    STRINGS = 0
    CROSS = 1
    TRIPS = 2
    SPLIT = 3


WORK_SHARES = (0.88, 0.06, 0.04, 0.02)


class Rota(NamedTuple):
    """By strategy. What a move costs differs a hundredfold between districts, so the odds follow the work."""

    work_share: NDArray[np.float64]  # 0 switches a strategy off
    work: NDArray[np.float64]
    draws: NDArray[np.float64]
    odds: NDArray[np.float64]


def new_rota(work_shares: tuple[float, ...]) -> Rota:
    shares = np.array(work_shares, np.float64)
    return Rota(shares, np.full_like(shares, 100), np.ones_like(shares), shares.copy())


@inlined
def note_work(rota: Rota, strategy: int, work: int) -> None:
    rota.work[strategy] += work
    rota.draws[strategy] += 1


@kernel
def update_odds(rota: Rota) -> None:
    for strategy in range(len(rota.odds)):
        rota.odds[strategy] = rota.work_share[strategy] * rota.draws[strategy] / rota.work[strategy]


@inlined
def disturb(problem: Problem, draft: Draft, search: Search, strategy: int, site: int) -> None:
    if strategy == Strategy.STRINGS.value:
        remove_strings(problem, draft, search, site)
    elif strategy == Strategy.CROSS.value:
        cross(problem, draft, search, site)
    elif strategy == Strategy.TRIPS.value:
        move_trip(problem, draft, search, site)
    else:
        split_shift(problem, draft, search, site)
