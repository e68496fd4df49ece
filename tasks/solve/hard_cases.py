"""Help the search with sites that it cannot serve by inserting them one at a time, as they are."""

from collections.abc import Callable, Sequence

from solver.problem import Result
from tasks.model.job import Job
from tasks.model.plan import Route, Start, Visit
from tasks.solve import reasons
from tasks.solve.lifts import Lift, for_smaller_trucks
from tasks.solve.outcome import left_out, shortage
from tasks.solve.reach import Reach
from tasks.travel.network import Travel

MOST_CUTS = 4


def with_through_routes(job: Job, travel: Travel, lifts: Sequence[Lift], start: Start) -> Start:
    """Add a route for each site that a matrix puts in reach only by way of others. Those may need it in turn."""
    taken = {visit.place for route in start.routes for visit in route.visits}
    lift_at, through = {lift.visit.place: lift for lift in lifts}, []
    reaches = {vehicle.id: Reach(job, travel[vehicle.id], vehicle) for vehicle in job.vehicles}
    for lift in (lift for lift in lifts if lift.doubt == reasons.NO_THROUGH_ROUTE and job.config.travel.matrix):
        for name in lift.vehicles:
            nodes = reaches[name].quickest_route(lift.visit.place)
            places = list(map(job.site_of, nodes))
            sites = [place for place in places if place not in job.station_indices]
            if len(set(sites)) == len(sites) and all(site in lift_at and site not in taken for site in sites):
                visits = (lift_at[place].visit if place in lift_at else Visit(place) for place in places)
                turned = (v._replace(reversed=node != v.place) for v, node in zip(visits, nodes, strict=True))
                through.append(Route(reaches[name].vehicle, tuple(turned)))
                taken.update(sites)
    return start._replace(routes=(*start.routes, *through))


def recut(job: Job, lifts: list[Lift], probe: Callable[[list[Lift]], Result]) -> list[Lift]:
    """Where the large trucks run out, open their lifts to smaller ones. `probe` is a short search."""
    may_run_out = any(vehicle.count for vehicle in job.vehicles) or any(lift.doubt for lift in lifts)
    if not may_run_out or all(for_smaller_trucks(job, lift) == [lift] for lift in lifts):
        return lifts
    result = probe(lifts)
    best, least = lifts, shortage(job, lifts, result)
    for _ in range(MOST_CUTS):
        left, smaller = left_out(lifts, result), [for_smaller_trucks(job, lift) for lift in lifts]
        changed = {number for number, lift in enumerate(lifts) if smaller[number] != [lift]}
        if not left or not changed:
            break
        # A load that was served may be what keeps the large truck from a site that cannot be split.
        chosen = changed.intersection(left) or changed
        lifts = [part for n, lift in enumerate(lifts) for part in (smaller[n] if n in chosen else [lift])]
        result = probe(lifts)
        if (short := shortage(job, lifts, result)) < least:
            best, least = lifts, short
    return best
