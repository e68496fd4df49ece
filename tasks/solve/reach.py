"""Whether a truck could serve a site at all, had it nothing else to do."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

from schemas.config.fleet import VehicleType
from tasks.cost.timetable import Leg, Timetable
from tasks.model.clock import opening_spans
from tasks.model.job import Job
from tasks.model.plan import Visit
from tasks.travel.network import Network


class Reach:
    def __init__(self, job: Job, network: Network, vehicle: VehicleType) -> None:
        self.job, self.network, self.vehicle = job, network, vehicle
        self.depot = job.depot_index(vehicle)
        self.stations = [
            index
            for index in job.station_indices
            if job.places[index].admits(vehicle) and index not in network.unreachable
        ]

    def covers(self, site: int) -> bool:
        minutes = self.network.minutes
        if any(self._fits(site, tip, minutes[self.depot, site], minutes[site, tip]) for tip in self.stations):
            return True
        if self.job.config.travel.matrix is None:
            return False
        # In a user's matrix the way through other sites can be quicker than the direct leg.
        return any(
            self._fits(site, tip, self._quickest_out[site], self._quickest_in[tip][site]) for tip in self.stations
        )

    def _fits(self, site: int, station: int, out_min: float, in_min: float) -> bool:
        if not opening_spans(self.job, self.vehicle, self.job.places[station]):
            return False
        timetable = Timetable(self.job, self.vehicle)
        legs = [Leg(0, minutes) for minutes in (out_min, in_min, self.network.minutes[station, self.depot])]
        home = timetable.best((Visit(site), Visit(station)), legs)
        return not timetable.faults(home) and not timetable.is_too_long(home)

    @cached_property
    def _graph(self) -> csr_array:
        work_min = np.array([place.work_min for place in self.job.places])
        return csgraph_from_dense(self.network.minutes + work_min, null_value=np.inf)

    @cached_property
    def _quickest_out(self) -> NDArray[np.float64]:
        return dijkstra(self._graph, indices=self.depot) - [place.work_min for place in self.job.places]

    @cached_property
    def _quickest_in(self) -> dict[int, NDArray[np.float64]]:
        backwards = self._graph.T
        return {tip: dijkstra(backwards, indices=tip) - self.job.places[tip].work_min for tip in self.stations}
