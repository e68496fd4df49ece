"""Decide before the search which trucks can serve each site, and split the sites that are heavier than a truck."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import scipy

from schemas.config.fleet import VehicleType
from tasks.cost.load import SLACK_T, Load
from tasks.model.job import Job, Place, works_in
from tasks.model.plan import Unserved, Visit
from tasks.solve import reasons
from tasks.solve.reach import Reach
from tasks.travel.network import Travel

FIT_T = SLACK_T / 1000  # within the search's own slack


# The types that could serve a site, each with the reason why it cannot with no other site, if there is one.
Able = Mapping[VehicleType, str | None]


class Lift(NamedTuple):
    """One visit that the solver must place."""

    visit: Visit
    vehicles: tuple[str, ...]  # the types that may make it
    able: Able
    may_turn: bool = False  # a stretch that the search may also lift the other way

    @property
    def doubt(self) -> str | None:
        """Why none of its types can make it with no other site."""
        doubts = [doubt for vehicle, doubt in self.able.items() if vehicle.id in self.vehicles]
        return doubts[0] if all(doubts) else None


def list_lifts(job: Job, travel: Travel, sites: Iterable[int] | None = None) -> tuple[list[Lift], list[Unserved]]:
    """Of these sites, or of all."""
    reaches = [Reach(job, travel[vehicle.id], vehicle) for vehicle in job.vehicles]
    lifts, unserved = [], []
    for index in range(len(job.sites)) if sites is None else sites:
        site = job.sites[index]
        allowed = (r for r in reaches if site.admits(r.vehicle) and r.vehicle.has_body_for(job.stream_of(site)))
        obstacles = {reach.vehicle: reach.obstacle(index) for reach in allowed}
        able = {
            v: found.reason if found else None for v, found in obstacles.items() if not (found and found.is_certain)
        }
        ways, able = _common_ways(job, travel, index, able)
        if loads_t := _loads_t(job, site, list(able)):
            if len(loads_t) > 1:  # a truck whose body would hold it all takes no part of it
                able = {
                    vehicle: doubt for vehicle, doubt in able.items() if job.capacity_t(vehicle, site) < site.tonnes
                }
            visits = (Visit(index, tonnes, ways[0] != index) for tonnes in loads_t)
            lifts += [_lift(job, Lift(visit, (), able, len(ways) > 1), with_room=True) for visit in visits]
        else:
            certain = (obstacle.reason for obstacle in obstacles.values() if obstacle)
            reason = reasons.OVER_DAY_CAP if able else next(certain, None) or _why_no_truck(job, site)
            unserved.append(Unserved(index, site.tonnes, reason))
    return lifts, unserved


def for_smaller_trucks(job: Job, lift: Lift) -> list[Lift]:
    """The lift without room for a forecast's error; or a part of a split site as loads of the next smaller truck."""
    if (wider := _lift(job, lift, with_room=False)) != lift:
        return [wider]
    site, tonnes = job.sites[lift.visit.place], lift.visit.tonnes
    smaller_t = [limit_t for v in lift.able if (limit_t := _largest_lift_t(job, v, site)) + FIT_T < tonnes]
    if not smaller_t or tonnes == site.tonnes:
        return [lift]
    visits = (lift.visit._replace(tonnes=load_t) for load_t in full_loads_t(tonnes, max(smaller_t)))
    return [_lift(job, lift._replace(visit=visit), with_room=False) for visit in visits]


def near_together(job: Job, lifts: list[Lift]) -> list[Lift]:
    """The lifts in an order that keeps neighbours close in the solver's matrix, which spares the processor's cache."""
    sites = [job.sites[lift.visit.place] for lift in lifts]
    return [
        lifts[index] for index in scipy.spatial.KDTree([(site.lon, site.lat) for site in sites], leafsize=2).indices
    ]


def _why_no_truck(job: Job, site: Place) -> str:
    """A split body is the reason if one would serve the site, had it a compartment for the stream."""
    part = job.part_of(site)
    is_narrowed = job.is_pooled and not any(works_in(vehicle, *part) for vehicle in job.vehicles)
    for vehicle in job.config.vehicles:
        is_there = vehicle.count != 0 and part.district in (vehicle.districts or [part.district])
        if is_there and not vehicle.has_body_for(part.stream) and (is_narrowed or site.admits(vehicle)):
            return reasons.NO_COMPARTMENT
    return reasons.NO_TRUCK


def _common_ways(
    job: Job, travel: Travel, site: int, able: Able
) -> tuple[Sequence[int], dict[VehicleType, str | None]]:
    """The nodes that are open to all these types. If there is none, the first type's, and the types that share it."""
    ways: Sequence[int] = job.ways(site)
    sharing = {}
    for vehicle, doubt in able.items():
        if shared := travel[vehicle.id].open_of(ways):
            ways, sharing[vehicle] = shared, doubt
    return ways, sharing


def _lift(job: Job, lift: Lift, with_room: bool) -> Lift:
    """With room, it goes to trucks that hold the forecast's error too, or else to the largest."""
    visit, able = lift.visit, lift.able
    limits_t = {vehicle.id: _largest_lift_t(job, vehicle, job.sites[visit.place]) for vehicle in able}
    error_t = Load().plus(job, visit).error_t(job) if with_room else 0
    wanted_t = min(visit.tonnes + max(error_t, 0), max(limits_t.values()))
    return lift._replace(vehicles=tuple(name for name, limit_t in limits_t.items() if wanted_t <= limit_t + FIT_T))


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
    return full_loads_t(site.tonnes, largest_t)


def full_loads_t(tonnes: float, load_t: float) -> list[float]:
    full_loads = math.ceil((tonnes - FIT_T) / load_t) - 1
    return [load_t] * full_loads + [tonnes - full_loads * load_t]
