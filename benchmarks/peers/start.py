"""First routes for a peer. Their own openings know nothing of tipping, and their searches seldom add a tip later."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from benchmarks.peers.model import Model

Tours = list[list[int]]  # each truck's sites and stations, without its last tip


def nearest_neighbour_tours(model: Model, trucks: int, beside: Sequence[list[int]] = ()) -> Tours:
    """Valid shifts for the sites that are in no tour yet. What the trucks have no time for is left out."""
    tours = [tour for tour in beside if tour]
    waiting = ~np.isin(np.arange(model.sites), [node for tour in tours for node in tour])
    waiting &= waiting[model.twins]
    while len(tours) < trucks and (tour := _fill_shift(model, waiting)):
        tours.append(tour)
    return tours


def _fill_shift(model: Model, waiting: NDArray[np.bool_]) -> list[int]:
    sites, (opens, closes) = slice(model.sites), model.windows.T
    tour: list[int] = []
    here, clock, room = model.depot, 0, model.capacities
    day_room, stops_left = model.day_cap or model.load.sum(), model.vehicle.max_stops or model.sites
    while stops_left:
        starts = np.maximum(clock + model.driving[here], opens)
        on_time = (starts <= closes) & (starts + model.work + model.driving[:, model.end] <= model.shift)
        has_room = (model.loads[sites] <= room).all(axis=1) & (model.load[sites] <= day_room)
        fitting = np.flatnonzero(waiting & on_time[sites] & has_room)
        if fitting.size:
            here = int(fitting[starts[fitting].argmin()])
            waiting[[here, model.twins[here]]] = False
            room, day_room, stops_left = room - model.loads[here], day_room - model.load[here], stops_left - 1
        elif here < model.sites and on_time[model.last_station[here]]:
            here, room = int(model.last_station[here]), model.capacities
        else:
            break
        tour.append(here)
        clock = starts[here] + model.work[here]
    return tour if here < model.sites else tour[:-1]
