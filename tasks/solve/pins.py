"""Say why a pinned site cannot go with its truck."""

from collections.abc import Iterator, Sequence

from tasks.model.job import Job
from tasks.model.plan import Route, Start, Unserved
from tasks.solve import reasons
from tasks.solve.lifts import Lift
from tasks.solve.reach import Reach
from tasks.travel.network import Travel


def with_pin_causes(
    job: Job, travel: Travel, lifts: Sequence[Lift], start: Start, routes: Sequence[Route], unserved: list[Unserved]
) -> Iterator[Unserved]:
    trucks = {visit.place: route for route in start.routes for visit in route.visits}
    lift_at, out = {lift.visit.place: lift for lift in lifts}, {route.vehicle_id for route in routes}
    for site in unserved:
        if site.reason == reasons.PINNED and (route := trucks.get(site.place)):
            is_crowded_out = (
                route.vehicle_id not in out and sum(r.vehicle == route.vehicle for r in routes) == route.vehicle.count
            )
            cause = _cause(job, travel, lift_at[site.place], route, is_crowded_out)
            yield site._replace(reason=f"{reasons.PINNED}: {cause}")
        else:
            yield site


def _cause(job: Job, travel: Travel, lift: Lift, route: Route, is_crowded_out: bool) -> str:
    name, vehicle, place = route.vehicle_id, route.vehicle, lift.visit.place
    if vehicle not in job.vehicles:
        return f"{name} is of type {vehicle.id}, which " + (
            "has count = 0" if vehicle.count == 0 else "does not work here"
        )
    if not job.sites[place].admits(vehicle):
        return f"{name} is of type {vehicle.id}, which is not allowed there"
    if obstacle := Reach(job, travel[vehicle.id], vehicle).obstacle(place):
        if obstacle.reason == reasons.OUT_OF_RANGE:  # another type's battery may last
            return f"it is out of reach of the battery of {name}"
        is_a_state = obstacle.reason.startswith(("out of", "closed", "in reach"))
        return f"for {name}{' it is' if is_a_state else ','} {obstacle.reason}"
    if vehicle.id not in lift.vehicles:
        return f"{name} is too small for its load"
    if is_crowded_out:
        return f"{name} cannot go out, since type {vehicle.id} has count = {vehicle.count}"
    return f"{name} has no room left in its shift"
