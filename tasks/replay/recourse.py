"""What a crew does when the real weights are not the planned ones: a full truck tips and comes back."""

import math
from typing import NamedTuple

from schemas.config.fleet import VehicleType
from tasks.cost.load import SLACK_T, Cargo
from tasks.model.clock import is_open_throughout
from tasks.model.job import Job
from tasks.model.plan import Route, Visit
from tasks.travel.network import Travel


class DrivenRoute(NamedTuple):
    route: Route
    overflows: int  # planned trips that needed an extra tip


def with_extra_tips(job: Job, travel: Travel, route: Route) -> DrivenRoute:
    """At a site that does not fit, the crew takes what does, tips, returns for the rest and goes on as planned."""
    vehicle, visits, overflowed, cargo = route.vehicle, list[Visit](), set(), Cargo()
    for index, visit in enumerate(route.visits):
        while visit.place < len(job.sites) and visit.tonnes > (room_t := cargo.room_t(job, vehicle, visit)) + SLACK_T:
            tips = [at for at in range(index, len(route.visits)) if route.visits[at].place in job.station_indices]
            part = visit._replace(tonnes=max(room_t, 0))
            visit, cargo = visit._replace(tonnes=visit.tonnes - part.tonnes), cargo.after(job, part)
            stream = cargo.in_the_way(job, vehicle, visit)
            stations = [route.visits[at].place for at in tips]
            planned = next((station for station in stations if job.places[station].takes(stream)), stations[0])
            visits += [
                part,
                Visit(_nearest_station(job, travel, vehicle, job.node(visit.place, visit.reversed), stream, planned)),
            ]
            overflowed.add(tips[0])
            cargo = cargo.after(job, visits[-1])
        visits.append(visit)
        cargo = cargo.after(job, visit)
    return DrivenRoute(without_idle_stations(job, route._replace(visits=tuple(visits))), len(overflowed))


def without_idle_stations(job: Job, route: Route) -> Route:
    """After an extra tip, a split body may have nothing left for a station on its sheet."""
    visits, cargo = [], Cargo()
    for visit in route.visits:
        if not route.vehicle.may_chain_stations or _has_business(job, cargo, visit):
            visits.append(visit)
            cargo = cargo.after(job, visit)
    return route._replace(visits=tuple(visits))


def _has_business(job: Job, cargo: Cargo, visit: Visit) -> bool:
    place = job.places[visit.place]
    return place.kind != "station" or bool(place.charger_kw) or any(map(place.takes, cargo.streams))


def _nearest_station(job: Job, travel: Travel, vehicle: VehicleType, site: int, stream: str, planned: int) -> int:
    """By time there and back, among the trip's own station and those that take its load all shift."""
    network = travel[vehicle.id]

    def is_usable(station: int) -> bool:
        place = job.places[station]
        is_open = is_open_throughout(job, vehicle, place)
        takes_it = place.admits(vehicle) and place.takes(stream)
        return takes_it and is_open and math.isfinite(round_trip_min(station))

    def round_trip_min(station: int) -> float:
        return float(network.legs([site, station], [station, site]).minutes.sum())

    return min([planned, *filter(is_usable, job.station_indices)], key=round_trip_min)
