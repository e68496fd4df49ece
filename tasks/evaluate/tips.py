"""Place the tips that a route leaves out: exactly, over every position and station.

The route is driven once, keeping each way to get this far that no other beats on rules broken, cost and clock.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from tasks.cost.drive import driving_litres
from tasks.cost.rules import SLACK_T
from tasks.cost.timetable import SLACK_S
from tasks.model.clock import Span, break_span, opening_spans
from tasks.model.job import Job
from tasks.model.plan import Route, Visit
from tasks.travel.network import Network


class Way(NamedTuple):
    faults: int = 0  # late starts, and legs that cannot be driven
    cost: float = 0  # without the hours, which the clock stands for
    clock_s: float = 0
    load_t: float = 0
    has_rested: bool = False
    tips: tuple[tuple[int, int], ...] = ()  # (the visit that it follows, station)


def place_tips(job: Job, network: Network, route: Route, stations: Sequence[int]) -> Route:
    """Tips go after the route's last listed one. The cheapest choice that breaks the fewest rules wins."""
    kinds = [job.places[visit.place].kind for visit in route.visits]
    last_tip = max((index for index, kind in enumerate(kinds) if kind == "station"), default=-1)
    if not stations or "site" not in kinds[last_tip + 1 :]:
        return route
    driver = Driver(job, network, route)
    home = Visit(job.depot_index(route.vehicle))
    ways = driver.visit([Way()], home.place, route.visits[0])
    for index, (here, ahead) in enumerate(zip(route.visits, (*route.visits[1:], home), strict=True)):
        if index <= last_tip:
            ways = driver.visit(ways, here.place, ahead)
            continue
        straight_on = [] if ahead is home else [way for way in ways if driver.has_room(way, ahead)]
        onward = driver.visit(straight_on, here.place, ahead)
        for station in stations:
            tipped = [
                way._replace(tips=(*way.tips, (index, station)))
                for way in driver.visit(ways, here.place, Visit(station))
            ]
            onward += driver.visit(tipped, station, ahead)
        ways = _unbeaten(onward)
    tips, visits = dict(min(ways, key=driver.rank).tips), []
    for index, visit in enumerate(route.visits):
        visits += [visit, Visit(tips[index])] if index in tips else [visit]
    return Route(route.vehicle, tuple(visits))


class Driver:
    """Times and prices one more stop, by the same rules as tasks.cost."""

    def __init__(self, job: Job, network: Network, route: Route) -> None:
        self.job, self.network, self.vehicle, self.energy = job, network, route.vehicle, job.config.energy
        self.break_span = break_span(job, route.vehicle)
        self.break_s = route.vehicle.break_rule.minutes * 60 if route.vehicle.break_rule else 0

    def has_room(self, way: Way, visit: Visit) -> bool:
        return not way.load_t or way.load_t + visit.tonnes <= self.job.capacity_t(self.vehicle) + SLACK_T

    def visit(self, ways: Iterable[Way], origin: int, visit: Visit) -> list[Way]:
        place = self.job.places[visit.place]
        spans, work_s = opening_spans(self.job, self.vehicle, place), place.work_min * 60
        idle_cost = self.energy.cost_per_l * self.energy.idle_l_per_h * work_s / 3600
        arrived = self._drive(self._resting_or_not(ways), origin, visit.place)
        served = []
        for way in arrived if place.kind == "depot" else self._resting_or_not(arrived):
            faults, clock_s = _stay(way, spans, work_s)
            cost = way.cost + idle_cost + place.fee_per_t * way.load_t
            load_t = 0 if place.kind == "station" else way.load_t + visit.tonnes
            served.append(Way(faults, cost, clock_s, load_t, way.has_rested, way.tips))
        return _unbeaten(served)

    def rank(self, way: Way) -> tuple[float, float]:
        """Of a whole shift."""
        overtime = way.clock_s > self.vehicle.shift_h * 3600 + SLACK_S
        faults = math.inf if self._is_overdue(way) else way.faults + overtime
        return faults, way.cost + self.vehicle.cost_per_h * way.clock_s / 3600

    def _drive(self, ways: Iterable[Way], origin: int, destination: int) -> list[Way]:
        km, minutes = float(self.network.km[origin, destination]), float(self.network.minutes[origin, destination])
        if not math.isfinite(km + minutes):
            return [way._replace(faults=way.faults + 1) for way in ways]
        empty_l = driving_litres(self.energy, km, minutes, self.vehicle.tare_t)
        cost_per_t = self.energy.cost_per_l * (
            driving_litres(self.energy, km, minutes, self.vehicle.tare_t + 1) - empty_l
        )
        empty_cost = self.vehicle.cost_per_km * km + self.energy.cost_per_l * empty_l
        return [
            Way(faults, cost + empty_cost + cost_per_t * load_t, clock_s + minutes * 60, load_t, has_rested, tips)
            for faults, cost, clock_s, load_t, has_rested, tips in ways
        ]

    def _resting_or_not(self, ways: Iterable[Way]) -> Iterator[Way]:
        for way in ways:
            if not self._is_overdue(way):
                yield way
            if self.break_span and not way.has_rested:
                faults, clock_s = _stay(way, [self.break_span], self.break_s)
                yield Way(faults, way.cost, clock_s, way.load_t, True, way.tips)

    def _is_overdue(self, way: Way) -> bool:
        return bool(self.break_span and not way.has_rested and way.clock_s > self.break_span.until_s + SLACK_S)


def _stay(way: Way, spans: Iterable[Span], work_s: float) -> tuple[int, float]:
    """The faults and the clock after waiting for the next opening and doing the work."""
    for from_s, until_s in spans:
        if way.clock_s <= until_s + SLACK_S:
            return way.faults, max(way.clock_s, from_s) + work_s
    return way.faults + 1, way.clock_s + work_s


def _unbeaten(ways: Iterable[Way]) -> list[Way]:
    """Only ways with the same load, and the same break to come, can be compared."""
    kept: dict[tuple[float, bool], list[Way]] = defaultdict(list)
    for way in sorted(ways):
        rivals = kept[way.load_t, way.has_rested]
        if not any(rival.cost <= way.cost and rival.clock_s <= way.clock_s for rival in rivals):
            rivals.append(way)
    return [way for rivals in kept.values() for way in rivals]
