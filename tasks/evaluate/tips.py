"""Place the tips that a route leaves out: exactly, over every position and station.

The route is driven once, keeping each way to get this far that no other beats on rules broken, cost and clock.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from tasks.cost.drive import price_call, time_cost
from tasks.cost.load import Load
from tasks.cost.rules import SLACK_KM
from tasks.cost.timetable import Call, Leg, Progress, Timetable
from tasks.model.job import Job
from tasks.model.plan import Route, Visit
from tasks.travel.network import AnyNetwork


class Way(NamedTuple):
    progress: Progress
    cost: float = 0  # without the hours, which the progress stands for
    km: float = 0  # counted only where it is limited
    load: Load = Load()
    tips: tuple[tuple[int, int], ...] = ()  # (the visit that it follows, station)

    def beats(self, other: "Way") -> bool:
        return self.cost <= other.cost and self.km <= other.km and self.progress.beats(other.progress)


def place_tips(job: Job, network: AnyNetwork, route: Route, stations: Sequence[int]) -> Route:
    """Tips go after the route's last listed one. The cheapest choice that breaks the fewest rules wins."""
    kinds = [job.places[visit.place].kind for visit in route.visits]
    last_tip = max((index for index, kind in enumerate(kinds) if kind == "station"), default=-1)
    if not stations or "site" not in kinds[last_tip + 1 :]:
        return route
    driver = Driver(job, network, route)
    home = Visit(job.end_depot_index(route.vehicle))
    ways = driver.visit(map(Way, driver.timetable.leave()), job.depot_index(route.vehicle), route.visits[0])
    stream = job.stream  # of the last site so far
    for index, (here, ahead) in enumerate(zip(route.visits, (*route.visits[1:], home), strict=True)):
        if job.places[here.place].kind == "site":
            stream = job.stream_of(job.places[here.place])
        if index <= last_tip:
            ways = driver.visit(ways, here.place, ahead)
            continue
        takers = [station for station in stations if job.places[station].takes(stream)]
        straight_on = [] if ahead is home else [way for way in ways if driver.has_room(way, stream, ahead)]
        onward = driver.visit(straight_on if takers else ways, here.place, ahead)
        for station in takers:
            tipped = [
                way._replace(tips=(*way.tips, (index, station)))
                for way in driver.visit(ways, here.place, Visit(station))
            ]
            onward += driver.visit(tipped, station, ahead)
        ways = _unbeaten(onward)
    tips, visits = dict(min(ways, key=driver.rank).tips), []
    for index, visit in enumerate(route.visits):
        visits += [visit, Visit(tips[index])] if index in tips else [visit]
    return route._replace(visits=tuple(visits))


class Driver:
    """Takes each way one stop further, by the timetable and the prices of tasks.cost."""

    def __init__(self, job: Job, network: AnyNetwork, route: Route) -> None:
        self.job, self.network, self.vehicle = job, network, route.vehicle
        self.timetable = Timetable(job, route.vehicle)

    def has_room(self, way: Way, stream: str, visit: Visit) -> bool:
        """A trip carries one stream, which is `stream` so far."""
        job, place = self.job, self.job.places[visit.place]
        if way.load.lifts and place.kind == "site" and job.stream_of(place) != stream:
            return False
        return not way.load.tonnes or way.load.plus(job, visit).fits(job, job.stream_capacity_t(self.vehicle, stream))

    def visit(self, ways: Iterable[Way], origin: int, visit: Visit) -> list[Way]:
        """A leg that cannot be driven is a fault, and costs nothing."""
        place, ends = self.job.places[visit.place], (origin, visit.place)
        leg = Leg(*self.network.leg(*ends))
        is_gap = not math.isfinite(sum(leg))
        call = Call(place.kind, visit, Leg() if is_gap else leg, place.work_min * 60)
        empty_cost = price_call(self.job, self.vehicle, call, 0).total_cost
        cost_per_t = price_call(self.job, self.vehicle, call, 1).total_cost - empty_cost
        counted_km = call.leg.km if self.vehicle.max_km else 0
        onward = []
        for before, cost, km, load, tips in ways:
            cost += empty_cost + cost_per_t * load.tonnes
            if place.kind != "depot":
                load = load.plus(self.job, visit) if place.kind == "site" else Load()
            before = before._replace(faults=before.faults + 1) if is_gap else before
            onward += [Way(p, cost, km + counted_km, load, tips) for p in self.timetable.visit(before, visit, call.leg)]
        return _unbeaten(onward)

    def rank(self, way: Way) -> tuple[float, float]:
        """Of a whole shift."""
        is_too_far = way.km > (self.vehicle.max_km or math.inf) + SLACK_KM
        faults = self.timetable.faults(way.progress) + self.timetable.is_too_long(way.progress) + is_too_far
        return faults, way.cost + time_cost(self.vehicle, way.progress.seconds)


def _unbeaten(ways: Iterable[Way]) -> list[Way]:
    """Only ways with the same load can be compared."""
    kept: dict[Load, list[Way]] = defaultdict(list)
    for way in sorted(ways, key=lambda way: (way.progress.faults, way.cost, way.progress.clock_s)):
        if not any(rival.beats(way) for rival in kept[way.load]):
            kept[way.load].append(way)
    return [way for rivals in kept.values() for way in rivals]
