"""Which places a truck cannot serve by road, and why."""

import logging
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from schemas.config.fleet import VehicleType
from tasks.model.job import Job
from tasks.travel.network import AnyNetwork, Network
from tasks.travel.roads.engine import Engine, Point

log = logging.getLogger(__name__)

TOO_FAR = "too far from a road"
CUT_OFF = "unreachable: its road is cut off from the main network"
NO_WAY = "unreachable from the depot"
NO_WAY_ON = "unreachable from other stops"
WRONG_WAY = "unreachable in its direction: the street is one-way"
BARRED = "unreachable in its direction: a barrier, a gap or a banned turn lies along it"
NO_STATION = "unreachable: no road leads on to a station"


def off_road(engine: Engine, points: Sequence[Point], snap_m: NDArray[np.float64], limit_m: float) -> dict[int, str]:
    beyond = np.flatnonzero(snap_m > limit_m).tolist()
    return {index: TOO_FAR if engine.nearest_m(points[index]) > limit_m else CUT_OFF for index in beyond}


def find_unreachable(job: Job, vehicle: VehicleType, roads: AnyNetwork) -> dict[int, str]:
    """Every leg between the places that remain is finite. Those that are off the roads are known already."""
    depot, places = job.depot_index(vehicle), np.arange(len(job.nodes))
    there_and_back_km = roads.between([depot], places).km[0] + roads.between(places, [depot]).km[:, 0]
    reasons = {**dict.fromkeys(places[np.isnan(there_and_back_km)].tolist(), NO_WAY), **roads.unreachable}
    if isinstance(roads, Network):  # sparse roads link such places by way of the depot
        reasons |= dict.fromkeys(_dead_ends(np.isnan(roads.km) | np.isnan(roads.km.T), list(reasons)), NO_WAY_ON)
    if (end := job.end_depot_index(vehicle)) in reasons and depot not in reasons:
        return dict.fromkeys(job.site_nodes, f"end depot {vehicle.last_depot}: {reasons[end]}") | reasons
    stations = [index for index in job.station_indices if job.places[index].admits(vehicle)]
    for index in reasons.keys() & stations:
        log.warning("%s: %s cannot use station %s: %s", job.label, vehicle.id, job.places[index].id, reasons[index])
    if stations and reasons.keys() >= set(stations):
        return dict.fromkeys(job.site_nodes, NO_STATION) | reasons
    return reasons


def _dead_ends(blocked: NDArray[np.bool_], excluded: list[int]) -> list[int]:
    """Where turning is banned, two places can each be linked to the depot and yet not to one another."""
    blocked, dropped = blocked.copy(), []
    blocked[excluded] = blocked[:, excluded] = False
    while blocked.any():
        worst = int(blocked.sum(axis=1).argmax())
        blocked[worst] = blocked[:, worst] = False
        dropped.append(worst)
    return dropped
