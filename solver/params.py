"""The parts of the search that an ablation can switch off."""

from typing import NamedTuple

from solver.search.strategies import WORK_SHARES


class Params(NamedTuple):
    work_shares: tuple[float, ...] = WORK_SHARES
    largest_swarm: int = 8
    fleet_trials: bool = True
    prices: bool = True  # without them, no move may pass through overload or overtime


DEFAULT_PARAMS = Params()
