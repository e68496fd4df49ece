"""Hand a plan to the solver to start from, and read the solver's routes back."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from solver import problem as solver
from solver.problem import Problem, Result
from tasks.model.job import Job
from tasks.model.plan import Route, Start, Visit
from tasks.solve.arrays import solver_visits
from tasks.solve.lifts import Lift
from tasks.solve.names import with_best_names

NO_START = Start()


def with_start(job: Job, lifts: Sequence[Lift], problem: Problem, start: Start) -> tuple[Problem, list[solver.Route]]:
    """The problem with a truck for each route that has a vehicle_id, and the routes in the solver's numbers."""
    named = _named(job, start)
    types = [*range(problem.types), *(_type_of(job, route) for route in named)]
    trucks, access = problem.trucks[types], problem.access[types]
    trucks["count"][problem.types :], trucks["min_count"][problem.types :] = 1, 0
    lifts_at, free_lifts, routes = _lifts_by_site(lifts), _lifts_by_site(lifts), []
    for route in start.routes:
        truck = _truck_of(job, named, route)
        if route.vehicle_id is not None:
            others = np.arange(len(trucks)) != truck
            for site in {visit.place for visit in route.visits}:
                its_lifts = np.ix_(others, lifts_at.get(site, []))
                access["change_cost"][its_lifts] = start.change_cost * start.change_shares.get(site, 1)
                access["allowed"][its_lifts] &= site not in start.pinned
        if truck is not None:
            taken = [_take(job, lifts, free_lifts, visit) for visit in route.visits]
            places = tuple(place for place in taken if place is not None)
            routes.append(solver.Route(truck, places, _turned(lifts, route.visits, taken)))
            if route.vehicle_id is not None:
                fixed = (place for place in taken[: route.fixed_visits] if place is not None)
                trucks[truck].fixed_stops = len(
                    solver.without_empty_trips(problem, solver.Route(_type_of(job, route), tuple(fixed))).places
                )
    problem = problem._replace(trucks=trucks, access=access)
    return problem, [drivable for route in routes if (drivable := _drivable(problem, route))]


def routes_of(job: Job, lifts: Sequence[Lift], result: Result, start: Start = NO_START) -> tuple[Route, ...]:
    visits, trucks = solver_visits(job, lifts), [*(Route(vehicle, ()) for vehicle in job.vehicles), *_named(job, start)]
    routes = [
        trucks[truck]._replace(visits=tuple(_other_way(visits[p]) if p in turned else visits[p] for p in places))
        for truck, places, turned in sorted(result.routes)
    ]
    return with_best_names(job, routes, start)


def _other_way(visit: Visit) -> Visit:
    return visit._replace(reversed=not visit.reversed)


def _turned(lifts: Sequence[Lift], visits: Sequence[Visit], places: Sequence[int | None]) -> frozenset[int]:
    """The places whose visit drives the other way than their lift."""
    pairs = (
        (visit, place) for visit, place in zip(visits, places, strict=True) if place is not None and place < len(lifts)
    )
    return frozenset(p for visit, p in pairs if lifts[p].may_turn and visit.reversed != lifts[p].visit.reversed)


def _named(job: Job, start: Start) -> list[Route]:
    return [route for route in start.routes if route.vehicle_id is not None and route.vehicle in job.vehicles]


def _type_of(job: Job, route: Route) -> int:
    return job.vehicles.index(route.vehicle)


def _truck_of(job: Job, named: list[Route], route: Route) -> int | None:
    """None for a type that does not work in this job."""
    if route.vehicle not in job.vehicles:
        return None
    return _type_of(job, route) if route.vehicle_id is None else len(job.vehicles) + named.index(route)


def _lifts_by_site(lifts: Sequence[Lift]) -> dict[int, list[int]]:
    numbers = defaultdict(list)
    for number, lift in enumerate(lifts):
        numbers[lift.visit.place].append(number)
    return numbers


def _take(job: Job, lifts: Sequence[Lift], free_lifts: dict[int, list[int]], visit: Visit) -> int | None:
    """The solver's place for a visit: of a split site's lifts, the one nearest in weight. None if there is none."""
    if visit.place in job.station_indices:
        return len(lifts) + visit.place - len(job.sites)
    if not (free := free_lifts.get(visit.place)):
        return None
    nearest = min(free, key=lambda number: abs(lifts[number].visit.tonnes - visit.tonnes))
    free.remove(nearest)
    return nearest


def _drivable(problem: Problem, route: solver.Route) -> solver.Route | None:
    """Without the places that are closed to its truck, and with a last tip. None if it lifts nothing."""
    access, fixed_stops = problem.access[route.truck], problem.trucks[route.truck].fixed_stops
    listed = solver.without_empty_trips(problem, route).places
    places = [place for stop, place in enumerate(listed) if stop < fixed_stops or access[place].allowed]
    if not any(place < problem.sites for place in places):
        return None
    if (last := places[-1]) < problem.sites:
        stations = range(problem.sites, problem.sites + problem.stations)
        streams = problem.places[last].streams
        places.append(max(stations, key=lambda s: bool(access[s].allowed and access[s].takes & streams)))
    return route._replace(places=tuple(places))
