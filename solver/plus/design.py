"""The parts of the search that an ablation can switch off."""

from typing import NamedTuple

from solver.plus.contribution import FLOOR_SHARES


class Design(NamedTuple):
    floor_shares: tuple[float, ...] = FLOOR_SHARES
    by_contribution: bool = False
    largest_swarm: int = 8
    fleet_trials: bool = True
    prices: bool = True  # without them, no move may pass through overload or overtime


AS_SHIPPED = Design()
