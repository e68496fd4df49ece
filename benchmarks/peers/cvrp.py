"""A job in which every trip may as well be a truck of its own. Peers get it in its plain form."""

from collections.abc import Iterable, Sequence

import numpy as np

from benchmarks.peers.limits import rules_not_modelled
from tasks.model.job import Job
from tasks.model.plan import Route, Visit
from tasks.travel.network import Network, Travel


def is_plain_cvrp(job: Job, travel: Travel) -> bool:
    """Whole numbers, tipping at the depot, and no cost but distance and no rule but the load."""
    if rules_not_modelled(job):
        return False
    (vehicle,), energy = job.vehicles, job.config.energy
    network, depot = travel[vehicle.id], job.depot_index(vehicle)
    costs = vehicle.fixed_cost, vehicle.cost_per_h, energy.fuel_price_per_l, energy.carbon_price_per_t
    rules = vehicle.count, vehicle.max_stops, vehicle.break_rule
    return bool(
        isinstance(network, Network)
        and not any(costs + rules)
        and vehicle.max_day_t in (None, vehicle.capacity_t)
        and not any(place.open or place.close or place.work_min for place in job.places)
        and not network.km[depot, job.station_indices].any()
        and network.minutes.max(axis=1).sum() <= vehicle.shift_h * 60
        and all(site.tonnes % 1 == 0 for site in job.sites)
        and not (network.km % 1).any()
    )


class Cvrp:
    """Nodes are the sites, then the depot."""

    def __init__(self, job: Job, travel: Travel) -> None:
        (self.vehicle,), self.depot = job.vehicles, len(job.sites)
        self.load = [int(site.tonnes) for site in job.sites]
        self.capacity = int(job.capacity_t(self.vehicle))
        # The first station stands on the depot.
        nodes = range(self.depot + 1)
        self.distance = travel[self.vehicle.id].between(nodes, nodes).km.astype(np.int64)

    @property
    def ample_trucks(self) -> int:
        """For solvers that slow down with every idle truck."""
        return int(1.15 * sum(self.load) / self.capacity) + 3

    def routes(self, tours: Iterable[Sequence[int]]) -> tuple[Route, ...]:
        trips = ([Visit(site, self.load[site]) for site in tour] for tour in tours if tour)
        return tuple(Route(self.vehicle, (*trip, Visit(self.depot))) for trip in trips)
