"""Help the search with sites that it cannot serve by inserting them one at a time, as they are."""

import math
from collections.abc import Callable, Sequence

from solver.problem import Result
from tasks.model.job import Job
from tasks.model.plan import Route, Start, Visit
from tasks.solve import reasons
from tasks.solve.lifts import Lift, cut_smaller
from tasks.solve.reach import Reach
from tasks.travel.network import Travel

MOST_CUTS = 4


def with_chains(job: Job, travel: Travel, lifts: Sequence[Lift], start: Start) -> Start:
    """Add a route for each site that a matrix puts in reach only by way of others. Those may need it in turn."""
    taken = {visit.place for route in start.routes for visit in route.visits}
    lift_at, chains = {lift.visit.place: lift for lift in lifts}, []
    reaches = {vehicle.id: Reach(job, travel[vehicle.id], vehicle) for vehicle in job.vehicles}
    for lift in (lift for lift in lifts if lift.doubt == reasons.NO_CHAIN and job.config.travel.matrix):
        for name in lift.vehicles:
            places = reaches[name].quickest_route(lift.visit.place)
            sites = [place for place in places if place not in job.station_indices]
            if len(set(sites)) == len(sites) and all(site in lift_at and site not in taken for site in sites):
                visits = (lift_at[place].visit if place in lift_at else Visit(place) for place in places)
                chains.append(Route(reaches[name].vehicle, tuple(visits)))
                taken.update(sites)
    return start._replace(routes=(*start.routes, *chains))


def recut(job: Job, lifts: list[Lift], probe: Callable[[list[Lift]], Result]) -> list[Lift]:
    """Where the large trucks run out, cut the loads of a split site for smaller ones. `probe` is a short search."""
    if all(len(cut_smaller(job, lift)) == 1 for lift in lifts):
        return lifts
    best, (served_t, left_out) = lifts, _outcome(lifts, probe(lifts))
    for _ in range(MOST_CUTS):
        # A load that was served may be what keeps the large truck from a site that cannot be split.
        loads = [n for n in left_out if len(cut_smaller(job, lifts[n])) > 1] or range(len(lifts))
        smaller = [part for n, lift in enumerate(lifts) for part in (cut_smaller(job, lift) if n in loads else [lift])]
        if not left_out or len(smaller) == len(lifts):
            break
        lifts, (tonnes, left_out) = smaller, _outcome(smaller, probe(smaller))
        if tonnes > served_t:
            best, served_t = lifts, tonnes
    return best


def _outcome(lifts: Sequence[Lift], result: Result) -> tuple[float, list[int]]:
    """The tonnes served, and the lifts left out."""
    placed = {place for route in result.routes for place in route.places}
    served_t = math.fsum(lift.visit.tonnes for number, lift in enumerate(lifts) if number in placed)
    return round(served_t, 6), [number for number in range(len(lifts)) if number not in placed]
