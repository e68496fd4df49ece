"""Decide before the search which trucks can serve each site, and split the sites that are heavier than a truck."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from scipy.spatial import KDTree

from schemas.config.fleet import VehicleType
from tasks.cost.load import SLACK_T, Load
from tasks.model.job import Job, Place
from tasks.model.plan import Unserved, Visit
from tasks.solve import reasons
from tasks.solve.reach import Reach
from tasks.travel.network import Travel

FIT_T = SLACK_T / 1000  # within the search's own slack


class Lift(NamedTuple):
    """One visit that the solver must place."""

    visit: Visit
    vehicles: tuple[str, ...]  # the types that may make it
    able: tuple[VehicleType, ...] = ()  # those that could serve the site, were this visit light enough
    doubt: str | None = None  # why none of them can with no other site


def list_lifts(job: Job, travel: Travel) -> tuple[list[Lift], list[Unserved]]:
    reaches = [Reach(job, travel[vehicle.id], vehicle) for vehicle in job.vehicles]
    lifts, unserved = [], []
    for index, site in enumerate(job.sites):
        obstacles = [(reach.vehicle, reach.obstacle(index)) for reach in reaches if site.admits(reach.vehicle)]
        doubts = [(vehicle, obstacle) for vehicle, obstacle in obstacles if not (obstacle and obstacle.is_certain)]
        able = tuple(vehicle for vehicle, _ in doubts)
        if loads_t := _loads_t(job, site, able):
            doubt = min((obstacle.reason if obstacle else "" for _, obstacle in doubts)) or None
            lifts += [_lift(job, Visit(index, tonnes), able, doubt) for tonnes in loads_t]
        else:
            certain = (obstacle.reason for _, obstacle in obstacles if obstacle)
            reason = reasons.OVER_DAY_CAP if able else next(certain, reasons.NO_TRUCK)
            unserved.append(Unserved(index, site.tonnes, reason))
    return lifts, unserved


def cut_smaller(job: Job, lift: Lift) -> list[Lift]:
    """A part of a split site as loads of the next smaller truck. Any other lift stays whole."""
    site, tonnes = job.sites[lift.visit.place], lift.visit.tonnes
    smaller_t = [limit_t for v in lift.able if (limit_t := _largest_lift_t(job, v, site)) + FIT_T < tonnes]
    if not smaller_t or tonnes == site.tonnes:
        return [lift]
    visits = (lift.visit._replace(tonnes=load_t) for load_t in _full_loads_t(tonnes, max(smaller_t)))
    return [_lift(job, visit, lift.able, lift.doubt) for visit in visits]


def near_together(job: Job, lifts: list[Lift]) -> list[Lift]:
    """The lifts in an order that keeps neighbours close in the solver's matrix, which spares the processor's cache."""
    sites = [job.sites[lift.visit.place] for lift in lifts]
    return [lifts[index] for index in KDTree([(site.lon, site.lat) for site in sites], leafsize=2).indices]


def _lift(job: Job, visit: Visit, able: tuple[VehicleType, ...], doubt: str | None) -> Lift:
    """It goes to trucks that hold it with room for the forecast's error, or else to the largest."""
    limits_t = {vehicle.id: _largest_lift_t(job, vehicle, job.sites[visit.place]) for vehicle in able}
    wanted_t = min(visit.tonnes + Load().plus(job, visit).error_t(job), max(limits_t.values()))
    return Lift(visit, tuple(name for name, limit_t in limits_t.items() if wanted_t <= limit_t + FIT_T), able, doubt)


def _largest_lift_t(job: Job, vehicle: VehicleType, site: Place) -> float:
    return min(job.capacity_t(vehicle, site), vehicle.max_day_t or math.inf)


def _loads_t(job: Job, site: Place, able: Sequence[VehicleType]) -> list[float]:
    """The site whole, or as full loads and a rest; nothing if no truck can take it."""
    if not able:
        return []
    largest_t = max(_largest_lift_t(job, vehicle, site) for vehicle in able)
    if site.tonnes <= largest_t + FIT_T:
        return [site.tonnes]
    if all(site.tonnes <= job.capacity_t(v, site) for v in able if _largest_lift_t(job, v, site) == largest_t):
        return []
    return _full_loads_t(site.tonnes, largest_t)


def _full_loads_t(tonnes: float, load_t: float) -> list[float]:
    full_loads = math.ceil((tonnes - FIT_T) / load_t) - 1
    return [load_t] * full_loads + [tonnes - full_loads * load_t]
