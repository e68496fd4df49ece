"""Decide before the search which trucks can serve each site, and split the sites that are heavier than a truck."""

import math
from typing import NamedTuple

from scipy.spatial import KDTree

from schemas.config.fleet import VehicleType
from tasks.cost.load import SLACK_T
from tasks.model.clock import opening_spans
from tasks.model.job import Job, Place
from tasks.model.plan import Unserved, Visit
from tasks.solve.reach import Reach
from tasks.travel.network import Travel

NO_TRUCK = "no allowed truck"
NO_STATION = "no station takes this stream from an allowed truck"
CLOSED = "closed throughout the shift"
OUT_OF_REACH = "out of reach within a shift"
OVER_DAY_CAP = "heavier than max_day_t"
FLEET_FULL = "fleet full"


class Lift(NamedTuple):
    """One visit that the solver must place."""

    visit: Visit
    vehicles: tuple[str, ...]  # the types that may make it


def list_lifts(job: Job, travel: Travel) -> tuple[list[Lift], list[Unserved]]:
    reaches = [Reach(job, travel[vehicle.id], vehicle) for vehicle in job.vehicles]
    lifts, unserved = [], []
    for index, site in enumerate(job.sites):
        obstacles = {reach.vehicle: _obstacle(job, reach, index) for reach in reaches if site.admits(reach.vehicle)}
        able = [vehicle for vehicle, obstacle in obstacles.items() if obstacle is None]
        loads_t = _loads_t(job, site, able)
        if not loads_t:
            reason = OVER_DAY_CAP if able else next(filter(None, obstacles.values()), NO_TRUCK)
            unserved.append(Unserved(index, site.tonnes, reason))
        for tonnes in loads_t:
            roomy = tuple(vehicle.id for vehicle in able if tonnes <= largest_lift_t(job, vehicle) + SLACK_T / 1000)
            lifts.append(Lift(Visit(index, tonnes), roomy))
    return lifts, unserved


def near_together(job: Job, lifts: list[Lift]) -> list[Lift]:
    """The lifts in an order that keeps neighbours close in the solver's matrix, which spares the processor's cache."""
    sites = [job.sites[lift.visit.place] for lift in lifts]
    return [lifts[index] for index in KDTree([(site.lon, site.lat) for site in sites], leafsize=2).indices]


def largest_lift_t(job: Job, vehicle: VehicleType) -> float:
    return min(job.capacity_t(vehicle), vehicle.max_day_t or math.inf)


def _obstacle(job: Job, reach: Reach, index: int) -> str | None:
    unreachable, depot = reach.network.unreachable, job.depot_index(reach.vehicle)
    if depot in unreachable:
        return f"depot {reach.vehicle.depot}: {unreachable[depot]}"
    if index in unreachable:
        return unreachable[index]
    if not reach.stations:
        return NO_STATION
    if not opening_spans(job, reach.vehicle, job.sites[index]):
        return CLOSED
    return None if reach.covers(index) else OUT_OF_REACH


def _loads_t(job: Job, site: Place, able: list[VehicleType]) -> list[float]:
    """The site whole, or as full loads and a rest; nothing if no truck can take it."""
    if not able:
        return []
    largest_t = max(largest_lift_t(job, vehicle) for vehicle in able)
    if site.tonnes <= largest_t + SLACK_T / 1000:
        return [site.tonnes]
    if all(site.tonnes <= job.capacity_t(v) for v in able if largest_lift_t(job, v) == largest_t):
        return []
    full_loads = math.ceil((site.tonnes - SLACK_T / 1000) / largest_t) - 1
    return [largest_t] * full_loads + [site.tonnes - full_loads * largest_t]
