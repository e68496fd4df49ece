"""A district as read-only arrays, and the routes that a search returns for it."""

from typing import NamedTuple

import numpy as np

from solver.native.jit import inlined
from solver.native.records import Record, Records, record_type

# Sums of floats must not overfill a truck or a shift that fits exactly.
SLACK_T = 1e-9
SLACK_S = 1e-6

PLACE = record_type(
    tonnes=np.float64,
    work_s=np.float64,  # lifting or tipping
    work_cost=np.float64,  # the fuel burnt meanwhile
    fee_per_t=np.float64,
    own_variance_t2=np.float64,
    shared_sd_t=np.float64,
)
TRUCK = record_type(
    depot=np.int32,
    network=np.int32,
    count=np.int32,
    max_stops=np.int32,
    capacity_t=np.float64,
    max_day_t=np.float64,
    shift_s=np.float64,
    fixed_cost=np.float64,
    cost_per_km=np.float64,  # of the empty truck, with the fuel and carbon that its tare burns
    cost_per_s=np.float64,
    break_s=np.float64,  # 0 without a break
    break_from_s=np.float64,
    break_until_s=np.float64,
    timed=np.bool_,  # may have to wait for a window or its break, so its day is more than a sum of durations
)
# When a truck type may start service at a place, in seconds since its shift's start. Hours that wrap
# midnight can close and reopen within one shift: that is the pause.
ACCESS = record_type(
    allowed=np.bool_, open_s=np.float64, close_s=np.float64, pause_from_s=np.float64, pause_until_s=np.float64
)
LEG = record_type(km=np.float64, seconds=np.float64, drag_cost=np.float64)


class Problem(NamedTuple):
    """Places are numbered sites first, then stations, then depots. Some truck can serve each site on its own."""

    sites: int
    stations: int
    places: Records  # PLACE
    trucks: Records  # TRUCK, one per type
    access: Records  # ACCESS[truck, place]
    legs: Records  # LEG[network, origin, destination]
    cost_per_t_km: float  # fuel and carbon for carrying the load
    reserve_sds: float  # room kept free in each trip, in standard deviations of its load; 0 on given weights


class Route(NamedTuple):
    """One truck's day."""

    truck: int
    places: tuple[int, ...]  # sites and stations in order, without the depot


class Result(NamedTuple):
    routes: tuple[Route, ...]  # a site in none of them did not fit the fleet
    cost: float


@inlined
def leg_cost(problem: Problem, truck: Record, leg: Record, load_t: float) -> float:
    return (truck.cost_per_km + problem.cost_per_t_km * load_t) * leg.km + leg.drag_cost
