"""Write what some trucks have left of their day as a problem that the solver can take.

Each truck becomes a type of its own, with a depot where it stands. What it carries becomes a first lift there for each
stream, which takes no time and cannot be moved. Its clock starts when it is ready, and its limits are what it has left.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import NamedTuple

import numpy as np

from schemas.config.fleet import VehicleType
from solver import problem as solver
from solver.native.records import Record
from solver.problem import NO_WINDOW, Result
from tasks.cost.load import Load
from tasks.cost.load_rules import lifted
from tasks.cost.timetable import SLACK_S
from tasks.model.job import Job, Place
from tasks.model.plan import Route, Start, Visit
from tasks.replan.trucks import Truck, node_of
from tasks.solve.arrays import build_problem
from tasks.solve.lifts import Lift, near_together
from tasks.solve.start import routes_of, with_start
from tasks.travel.network import AnyNetwork, Network, Travel

LEAST = 1e-6  # of a limit that is used up, since the solver divides by it

Routes = Sequence[tuple[Truck, tuple[Visit, ...]]]  # a spare may come several times


class Task(NamedTuple):
    """A visit that is still to be made."""

    visit: Visit
    trucks: frozenset[Truck]  # that may make it
    priority: int
    may_turn: bool = False  # as Lift.may_turn


@dataclass(frozen=True)
class _RestJob(Job):
    whole: Job | None = None
    fleet: tuple[VehicleType, ...] = ()
    open_stations: tuple[Place, ...] = ()
    all_depots: tuple[Place, ...] = ()

    @cached_property
    def vehicles(self) -> tuple[VehicleType, ...]:
        return self.fleet

    @cached_property
    def stations(self) -> tuple[Place, ...]:
        return self.open_stations

    @cached_property
    def depots(self) -> tuple[Place, ...]:
        return self.all_depots

    @cached_property
    def streams(self) -> tuple[str, ...]:
        return self.whole.streams if self.whole else ()

    @cached_property
    def reserve_sds(self) -> float:
        return self.whole.reserve_sds if self.whole else 0


class RestOfDay:
    def __init__(
        self,
        job: Job,
        travel: Travel,
        routes: Routes,
        tasks: Sequence[Task],
        stations: Sequence[int],
        change_cost: float,
    ) -> None:
        """`routes` has each truck once, with the visits that it has now. A site that leaves it costs `change_cost`."""
        self._whole, self._change_cost = job, change_cost
        self._types = {truck: _as_type(job, truck, f"#{number}") for number, (truck, _) in enumerate(routes)}
        priorities = {task.visit.place: task.priority for task in tasks}
        loads = [(truck, place) for truck in self._types for place in self._loads(truck, max(priorities.values()))]
        sites = [replace(job.sites[site], priority=priority) for site, priority in priorities.items()]
        starts = [_start(job, truck, its.depot) for truck, its in self._types.items()]
        self._job = _RestJob(
            *(job.config, job.date, job.district, job.stream, (*sites, *(place for _, place in loads)), ()),
            whole=job,
            fleet=tuple(self._types.values()),
            open_stations=tuple(self._station(job.places[station]) for station in stations),
            all_depots=(*job.depots, *starts),
        )
        # The whole job's place for each of these, up to the starts. A load has none.
        depots = range(job.station_indices.stop, len(job.places))
        self._places = [*priorities, *[-1] * len(loads), *stations, *depots]
        self._index = {place: index for index, place in enumerate(self._places)}
        self._carried: dict[Truck, list[Visit]] = {truck: [] for truck in self._types}
        lifts = [Lift(self._inward(task.visit), self._ids(task.trucks), {}, task.may_turn) for task in tasks]
        for index, (truck, place) in enumerate(loads, start=len(sites)):
            self._carried[truck].append(Visit(index, place.tonnes))
            lifts.append(Lift(Visit(index, place.tonnes), self._ids({truck}), {}))
        self._lifts = near_together(self._job, lifts)
        self._bare = build_problem(self._job, self._travel(travel), self._lifts)
        for number, truck in enumerate(self._types):
            self._set_clock(number, truck)
            _set_limits(job, truck, self._bare.trucks[number], len(self._carried[truck]))
        self._start = self._start_of(routes)
        self.problem, self.routes = with_start(self._job, self._lifts, self._bare, self._start)

    def solver_routes(self, routes: Routes) -> list[solver.Route]:
        """Other routes to start from. The change costs stay those of the first."""
        return with_start(self._job, self._lifts, self._bare, self._start_of(routes))[1]

    def routes_in(self, result: Result) -> Routes:
        """In the whole job's places. A truck that is not among them lifts no more."""
        trucks = {its.id: truck for truck, its in self._types.items()}
        return [
            (trucks[route.vehicle.id], tuple(self._outward(route.visits)))
            for route in routes_of(self._job, self._lifts, result, self._start)
        ]

    def _start_of(self, routes: Routes) -> Start:
        own = {truck: visits for truck, visits in routes if truck.id}
        named = (
            Route(its, (*loads, *map(self._inward, own.get(truck, ()))), its.id, len(loads))
            for truck, its in self._types.items()
            for loads in [self._carried[truck]]
            if truck.id
        )
        spares = (
            Route(self._types[t], tuple(map(self._inward, visits))) for t, visits in routes if not t.id and visits
        )
        return Start((*named, *spares), self._change_cost)

    def _inward(self, visit: Visit) -> Visit:
        return visit._replace(place=self._index[visit.place])

    def _outward(self, visits: Sequence[Visit]) -> Iterator[Visit]:
        return (visit._replace(place=place) for visit in visits if (place := self._places[visit.place]) >= 0)

    def _ids(self, trucks: frozenset[Truck] | set[Truck]) -> tuple[str, ...]:
        return tuple(its.id for truck, its in self._types.items() if truck in trucks)

    def _station(self, station: Place) -> Place:
        return replace(station, vehicles=self._ids({truck for truck in self._types if station.admits(truck.vehicle)}))

    def _loads(self, truck: Truck, top_priority: int) -> Iterator[Place]:
        """No heavier than the truck, which only a forced plan can make them."""
        job = self._whole
        loads = truck.carried(job).cargo.loads
        if not loads and truck.has_lifted and truck.ahead and truck.ahead[0].place in job.station_indices:
            # The solver calls at a station only after a lift, and this truck is to charge before its next.
            sites = (job.sites[visit.place] for visit in truck.ahead if visit.place < len(job.sites))
            loads = tuple((job.stream_of(site), Load()) for site in islice(sites, 1))
        for stream, load in loads:
            yield replace(
                _start(job, truck, f"{self._types[truck].id} {stream}"),
                kind="site",
                stream=stream,
                tonnes=min(load.tonnes, job.stream_capacity_t(truck.vehicle, stream)),
                own_sd_t=math.sqrt(load.own_variance_t2),
                shared_sd_t=load.shared_sd_t,
                priority=top_priority,
            )

    def _travel(self, travel: Travel) -> Travel:
        whole, job = self._whole, self._job
        standing = {truck: node_of(whole, truck) for truck in self._types}
        nodes = [*self._places, *standing.values(), *(whole.twins[self._places[site]] for site in job.twins)]
        at_one_spot = []
        for truck, loads in self._carried.items():
            at_one_spot.append(spot := [job.depot_index(self._types[truck]), *(load.place for load in loads)])
            for index in spot:
                nodes[index] = standing[truck]
        networks: dict[AnyNetwork, Network] = {}
        for network in {travel[truck.vehicle.id] for truck in self._types}:
            km, minutes = network.between(nodes, nodes)
            for spot in at_one_spot:  # a stretch is left at another node than it is entered at
                km[np.ix_(spot, spot[1:])] = minutes[np.ix_(spot, spot[1:])] = 0
            there = {index for spot in at_one_spot for index in spot}
            reasons = enumerate(map(network.unreachable.get, nodes))
            cut_off = {index: reason for index, reason in reasons if reason is not None and index not in there}
            networks[network] = Network(km, minutes, cut_off)
        return {its.id: networks[travel[truck.vehicle.id]] for truck, its in self._types.items()}

    def _set_clock(self, number: int, truck: Truck) -> None:
        row, windows = self._bare.trucks[number], self._bare.windows[number]
        for place, its in enumerate(windows.tolist() if truck.ready_s else ()):
            left = [(max(0, a - truck.ready_s), b - truck.ready_s) for a, b in its if b >= truck.ready_s - SLACK_S]
            windows[place] = [*left, *[NO_WINDOW] * (len(its) - len(left))]
        self._bare.access["allowed"][number] &= windows["open_s"][:, 0] < math.inf
        row.latest_start_s = 0 if truck.done else max(0, row.latest_start_s - truck.ready_s)
        if row.break_s and row.break_until_s < truck.ready_s - SLACK_S:  # overdue: it takes the time, wherever
            row.longest_s -= row.break_s
            row.break_s, row.break_from_s, row.break_until_s = 0, math.inf, math.inf
        row.break_from_s, row.break_until_s = (
            max(0, row.break_from_s - truck.ready_s),
            row.break_until_s - truck.ready_s,
        )
        row.timed |= row.break_s > 0


def _as_type(job: Job, truck: Truck, name: str) -> VehicleType:
    """Its fixed cost is spent once it has lifted anything."""
    vehicle = truck.vehicle
    changes: Mapping[str, object] = {
        "id": name,
        "depot": f"\0{name}",  # no depot of the user's
        "end_depot": vehicle.last_depot,
        "count": truck.count,
        "min_count": 0,
        "fixed_cost": 0 if truck.has_lifted else vehicle.fixed_cost,
        "break_rule": vehicle.break_rule if truck.owes_break(job) else None,
    }
    return vehicle.model_copy(update=changes)


def _start(job: Job, truck: Truck, name: str) -> Place:
    return Place("depot", name, *job.nodes[node_of(job, truck)].line[-1])


def _set_limits(job: Job, truck: Truck, row: Record, loads: int) -> None:
    if not truck.done:
        return
    vehicle, worked_s = truck.vehicle, truck.ready_s - truck.done[0].departure_s
    row.longest_s, row.shift_s = max(LEAST, row.longest_s - worked_s), max(0, row.shift_s - worked_s)
    row.max_km = max(LEAST, row.max_km - math.fsum(stop.km for stop in truck.done))
    day, on_board = lifted(job, truck.done), truck.carried(job).cargo.total
    tipped = Load._make(max(0, whole - part) for whole, part in zip(day, on_board, strict=True))
    if vehicle.max_day_t:  # the errors of what is tipped and of what follows add up to no more than their sum
        row.max_day_t = max(
            LEAST, on_board.tonnes + on_board.error_t(job), row.max_day_t - tipped.tonnes - tipped.error_t(job)
        )
    if battery := vehicle.battery:  # the solver counts each load as a lift
        row.start_drained_kwh = max(0, truck.carried(job).drained_kwh - loads * battery.kwh_per_lift)
    if vehicle.max_stops:
        row.max_stops = vehicle.max_stops - day.lifts + loads
