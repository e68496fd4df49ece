"""Hand the routes of a type to its named trucks so that the fewest sites change truck."""

from collections.abc import Sequence

import numpy as np
import scipy

from tasks.model.job import Job
from tasks.model.plan import Route, Start

TIE = 1e-6  # of a site: a route rather keeps the truck that it has


def with_best_names(job: Job, routes: Sequence[Route], start: Start) -> tuple[Route, ...]:
    """It costs nothing, as trucks of a type are alike. No spare goes out while a named truck of its type is idle."""
    renamed = list(routes)
    bound = [route.fixed_visits > 0 or any(visit.place in start.pinned for visit in route.visits) for route in routes]
    held = {route.vehicle_id for route, is_bound in zip(routes, bound, strict=True) if is_bound}
    for vehicle in dict.fromkeys(route.vehicle for route in routes):
        free = [index for index, route in enumerate(routes) if route.vehicle == vehicle and not bound[index]]
        named = [route for route in start.routes if route.vehicle == vehicle and route.vehicle_id not in (None, *held)]
        if free and named:
            kept = np.array([[_kept(job, routes[index], usual, start) for usual in named] for index in free])
            names = dict(zip(*scipy.optimize.linear_sum_assignment(kept, maximize=True), strict=True))
            for row, index in enumerate(free):
                renamed[index] = routes[index]._replace(
                    vehicle_id=named[names[row]].vehicle_id if row in names else None
                )
    return tuple(renamed)


def _kept(job: Job, route: Route, usual: Route, start: Start) -> float:
    shared = {visit.place for visit in route.visits if visit.place < len(job.sites)} & {
        visit.place for visit in usual.visits
    }
    return sum(start.change_shares.get(place, 1) for place in shared) + TIE * (route.vehicle_id == usual.vehicle_id)
