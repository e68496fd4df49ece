"""The paper's rule: a strategy is drawn by what it has contributed. Here that is its gain per unit of work."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.jit import inlined, kernel


class Strategy(IntEnum):
    STRINGS = 0
    CROSS = 1
    TRIPS = 2
    TIPS = 3
    SPLIT = 4
    DISSOLVE = 5
    LEARN = 6


# The share of the work that each strategy keeps, whatever it contributes. The rest goes by contribution.
FLOOR_SHARES = (0.8, 0.06, 0.04, 0.02, 0.01, 0.02, 0.0)
MEMORY = 0.98  # per period


class Contributions(NamedTuple):
    floor_share: NDArray[np.float64]  # 0 switches a strategy off
    gain: NDArray[np.float64]
    work: NDArray[np.float64]
    draws: NDArray[np.float64]
    odds: NDArray[np.float64]


def new_contributions(floor_shares: tuple[float, ...]) -> Contributions:
    floor = np.array(floor_shares)
    return Contributions(floor, np.zeros_like(floor), np.ones_like(floor), np.full_like(floor, 0.01), floor.copy())


@inlined
def credit(contributions: Contributions, strategy: int, gain: float, work: int) -> None:
    contributions.gain[strategy] += gain
    contributions.work[strategy] += work
    contributions.draws[strategy] += 1


@kernel
def update_odds(contributions: Contributions, by_contribution: bool) -> None:
    """Set the odds of each draw so that the work, not the number of draws, is shared out as intended."""
    floor_share, odds = contributions.floor_share, contributions.odds
    gain, work, draws = contributions.gain, contributions.work, contributions.draws
    total_yield, free_share = 1e-300, 1.0
    for strategy in range(len(odds)):
        total_yield += gain[strategy] / work[strategy]
        free_share -= floor_share[strategy]
    for strategy in range(len(odds)):
        earned = free_share * gain[strategy] / work[strategy] / total_yield if by_contribution else 0.0
        odds[strategy] = (floor_share[strategy] + earned) * draws[strategy] / work[strategy]
        if work[strategy] > 1000:  # a rare strategy keeps what little is known of it
            gain[strategy] *= MEMORY
            work[strategy] *= MEMORY
            draws[strategy] *= MEMORY
