"""The settings of the calendar's search."""

from typing import NamedTuple

import numpy as np

Ramp = tuple[float, float]  # from the first value to the second, by equal factors

LITTLE_WORK, MUCH_WORK = 30, 5000  # for each pair of lifts, in one run


class Params(NamedTuple):
    """Prices are in units of the driving cost of a lift, a tonne or a second. Times are shares of the run."""

    heat: Ramp
    most_removed: int
    within_days: float  # the share of the work for moves that keep every site's days
    margin: float  # in lifts: room that each trip keeps free until margin_until
    margin_until: float = 0.88
    longest_string: int = 6
    near_sites: int = 12
    all_days_rate: float = 0.05
    leave_rate: float = 0.1
    # The excess that the penalties aim at, in lifts for each trip and for each shift.
    overload: Ramp = (0.08, 0.002)
    overrun: Ramp = (0.5, 0.02)
    penalty_step: float = 1  # for each sweep over the sites, or over 300 if they are fewer
    firm_from: float = 0.75  # from here the penalties' range closes in, until no limit is passed
    lowest_penalty: Ramp = (0.1, 1000)
    highest_penalty: Ramp = (15, 1000)
    use: Ramp = (0.998, 0.993)  # how full the shifts are made
    fleet_until: float = 0.8
    # Hours and lifts have a price before they add up to a truck.
    lift_price: float = 3
    prices_until: float = 1


def params_for(work_per_pair: float, run: int) -> Params:
    """More work allows more heat and larger moves. Every other run soon drops the prices that stand in for trucks."""
    ample = float(np.interp(np.log(work_per_pair), np.log([LITTLE_WORK, MUCH_WORK]), [0, 1]))
    return Params(
        heat=(along((0.4, 2), ample), along((0.015, 0.15), ample)),
        most_removed=round(along((4, 8), ample)),
        within_days=along((0.5, 0.25), ample),
        margin=0.08 * max(0, 1 - 2 * ample),
        prices_until=0.3 if run % 2 else 1,
    )


def along(ramp: Ramp, progress: float) -> float:
    return float(ramp[0] * (ramp[1] / ramp[0]) ** progress)
