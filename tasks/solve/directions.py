"""Turn a route's stretches so that it drives least. For routes that are made outside the search."""

import math
from collections.abc import Sequence

from schemas.config.fleet import VehicleType
from tasks.model.job import Job
from tasks.model.plan import Visit
from tasks.travel.network import AnyNetwork


def quickest_directions(
    job: Job, network: AnyNetwork, vehicle: VehicleType, visits: Sequence[Visit]
) -> tuple[Visit, ...]:
    if not job.twins:
        return tuple(visits)
    # By the node at which the truck stands: its minutes so far, and its visits.
    best: dict[int, tuple[float, tuple[Visit, ...]]] = {job.depot_index(vehicle): (0, ())}
    for visit in visits:
        onward = {}
        for node in network.open_of(job.ways(visit.place)) or [visit.place]:
            minutes, before = min((so_far + _minutes(network, at, node), its) for at, (so_far, its) in best.items())
            onward[node] = minutes, (*before, visit._replace(reversed=node != visit.place))
        best = onward
    return min(best.values())[1]


def _minutes(network: AnyNetwork, origin: int, destination: int) -> float:
    _, minutes = network.offline.leg(origin, destination)
    return math.inf if math.isnan(minutes) else minutes
