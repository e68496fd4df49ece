"""Place the tips that a route leaves out: over every position and station, and several in a row where that can help.

The route is driven once, keeping each way to get this far that no other beats on rules broken, cost and clock. That is
exact, unless a truck must wait to charge, or a long route of a split body leaves too many ways to keep.
"""

import math
from collections.abc import Sequence

from tasks.cost.drive import drive, legs_of
from tasks.cost.load import Cargo
from tasks.cost.rules import shift_breaches
from tasks.evaluate.ways import Charge, Driver, Way
from tasks.model.job import Job
from tasks.model.plan import Route, Visit
from tasks.travel.network import AnyNetwork

MOST_DRIVEN = 30  # of the ways that heed the battery, whose waits are only estimated


def place_tips(job: Job, network: AnyNetwork, route: Route, stations: Sequence[int]) -> Route:
    """Tips go after the route's last listed one. The cheapest choice that breaks the fewest rules wins."""
    kinds = [job.places[visit.place].kind for visit in route.visits]
    last_tip = max((index for index, kind in enumerate(kinds) if kind == "station"), default=-1)
    if not stations or not Cargo.at_the_end(job, route.visits).loads:
        return route
    driver = Driver(job, network, route.vehicle, stations)
    best = _routes(driver, route, last_tip, None)[0]
    if (battery := route.vehicle.battery) is None:
        return best
    travel = {route.vehicle.id: network.without_gaps()}
    if all(not stop.charge_s and (stop.least_kwh or 0) >= 0 for stop in drive(job, travel, best, "").stops):
        return best

    def rank(tipped: Route) -> tuple[int, float]:
        shift, gaps = drive(job, travel, tipped, ""), (not math.isfinite(sum(x)) for x in legs_of(job, network, tipped))
        return sum(gaps) + len(list(shift_breaches(job, shift))), shift.costs.total_cost

    return min((best, *_routes(driver, route, last_tip, Charge.full(battery))[:MOST_DRIVEN]), key=rank)


def _routes(driver: Driver, route: Route, last_tip: int, charge: Charge | None) -> list[Route]:
    """The best first. Without a `charge`, the battery is not heeded."""
    start, home = Visit(driver.job.depot_index(route.vehicle)), Visit(driver.job.end_depot_index(route.vehicle))
    ways = driver.visit((Way(ready, charge=charge) for ready in driver.timetable.leave()), start, route.visits[0])
    for index, (here, ahead) in enumerate(zip(route.visits, (*route.visits[1:], home), strict=True)):
        if index < last_tip:
            ways = driver.visit(ways, here, ahead)
            continue
        onward = []
        for origin, arrived in _with_stations(driver, ways, here, index).items():
            fitting = (
                way for way in arrived if (not way.cargo.loads if ahead is home else driver.has_room(way, ahead))
            )
            onward += driver.visit(fitting, origin, ahead)
        ways = driver.unbeaten(onward)
    return [_with_tips(route, way) for way in sorted(ways, key=driver.rank)]


def _with_stations(driver: Driver, ways: list[Way], here: Visit, index: int) -> dict[Visit, list[Way]]:
    """The ways as they are, and after each run of stations, by the place at which they then stand."""
    standing, latest = {here: ways}, {here: ways}
    for _ in range(max((len(way.cargo.loads) + 2 * bool(way.charge) for way in ways), default=0)):
        before, latest = latest, {}
        for station in map(Visit, driver.stations):
            new = [
                way._replace(tips=(*way.tips, (index, station.place)))
                for origin, its in before.items()
                if origin != station
                for way in driver.visit((way for way in its if driver.is_of_use(way, station)), origin, station)
            ]
            if new:
                standing[station] = driver.unbeaten([*standing.get(station, ()), *new])
                latest[station] = [way for way in standing[station] if any(way is it for it in new)]
    return standing


def _with_tips(route: Route, way: Way) -> Route:
    visits = list(route.visits)
    for index, station in reversed(way.tips):
        visits.insert(index + 1, Visit(station))
    return route._replace(visits=tuple(visits))
