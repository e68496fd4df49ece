"""What a crew does when the real weights are not the planned ones: a full truck tips and comes back."""

import math
from typing import NamedTuple

from schemas.config.fleet import VehicleType
from tasks.cost.load import SLACK_T
from tasks.model.clock import is_open_throughout
from tasks.model.job import Job
from tasks.model.plan import Route, Visit
from tasks.travel.network import Travel


class DrivenRoute(NamedTuple):
    route: Route
    overflows: int  # planned trips that needed an extra tip


def with_extra_tips(job: Job, travel: Travel, route: Route) -> DrivenRoute:
    """At a site that does not fit, the crew takes what does, tips, returns for the rest and goes on as planned."""
    visits: list[Visit] = []
    overflowed, load_t = set(), 0.0
    for index, (place, tonnes, is_reversed) in enumerate(route.visits):
        capacity_t = job.capacity_t(route.vehicle, job.places[place])
        while load_t + tonnes > capacity_t + SLACK_T:
            trip_end = next(
                at for at in range(index, len(route.visits)) if route.visits[at].place in job.station_indices
            )
            station = _nearest_station(job, travel, route.vehicle, place, route.visits[trip_end].place)
            room_t = max(capacity_t - load_t, 0)
            visits += [Visit(place, room_t, is_reversed), Visit(station)]
            overflowed.add(trip_end)
            load_t, tonnes = 0, tonnes - room_t
        visits.append(Visit(place, tonnes, is_reversed))
        load_t = 0 if place in job.station_indices else load_t + tonnes
    return DrivenRoute(route._replace(visits=tuple(visits)), len(overflowed))


def _nearest_station(job: Job, travel: Travel, vehicle: VehicleType, site: int, planned: int) -> int:
    """By time there and back, among the trip's own station and those that take its load all shift."""
    network = travel[vehicle.id]

    def is_usable(station: int) -> bool:
        place = job.places[station]
        is_open = is_open_throughout(job, vehicle, place)
        takes_it = place.admits(vehicle) and place.takes(job.stream_of(job.sites[site]))
        return takes_it and is_open and math.isfinite(round_trip_min(station))

    def round_trip_min(station: int) -> float:
        return float(network.legs([site, station], [station, site]).minutes.sum())

    return min([planned, *filter(is_usable, job.station_indices)], key=round_trip_min)
