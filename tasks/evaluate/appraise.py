"""Drive the user's routes of one district and stream on paper, and list what they break."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from tasks.cost.drive import drive
from tasks.cost.load import SLACK_T
from tasks.cost.rules import Breach, find_breaches
from tasks.evaluate.lifts import Due
from tasks.evaluate.rounds import Round, chargers_of, stations_of
from tasks.evaluate.scope import scope_breaches, widen
from tasks.evaluate.tips import place_tips
from tasks.model.day import Day
from tasks.model.job import Job
from tasks.model.plan import Plan, Route, Shift, Unserved, Visit
from tasks.travel import measure_travel
from tasks.travel.network import AnyNetwork, Travel


@dataclass(frozen=True)
class Appraisal:
    job: Job  # as the day has it; the plan's job also has the other places that the routes visit
    plan: Plan
    tips_placed: int
    strays: tuple[Breach, ...]  # those that the plan does not show
    lifted_by_others_t: Mapping[tuple[str, str], float]  # by stream and site id

    def breaches(self, unserved_t: Mapping[tuple[str, str], float]) -> list[Breach]:
        """Leaving behind what our own plan lists as unserved is no breach."""
        lifted_t = _lifted_t(self.plan)
        excused = []
        for index, site in enumerate(self.job.sites):
            key = self.job.stream_of(site), site.id
            left_t, others_t = site.tonnes - lifted_t[index], self.lifted_by_others_t.get(key)
            if key in unserved_t or others_t is not None:
                excused_t = min(left_t, (others_t or 0) + unserved_t.get(key, 0) + SLACK_T / 2)
                excused.append(Unserved(index, excused_t, "not for these trucks"))
        return [*self.strays, *find_breaches(replace(self.plan, unserved=tuple(excused)))]


def appraise(job: Job, day: Day, all_rounds: Sequence[Round], due: Due) -> Appraisal:
    rounds = [it for it in all_rounds if (it.district, it.stream) == (job.district, job.stream)]
    strays = [breach for its_round in rounds for breach in its_round.breaches]
    rounds = [its_round for its_round in rounds if its_round.halts]
    wide = widen(job, day, rounds)
    travel = measure_travel(wide) if rounds else {}
    drivable, shifts, tips_placed = _without_gaps(travel), [], 0
    for its_round in rounds:
        route = _route(job, wide, travel[its_round.vehicle.id], its_round)
        tips_placed += len(route.visits) - len(its_round.halts)
        shifts.append(drive(wide, drivable, route, its_round.vehicle_id))
        strays += [*scope_breaches(job, its_round, due), *_gaps(wide, travel[its_round.vehicle.id], shifts[-1])]
    others_t = Counter[tuple[str, str]]()
    for halt in (halt for other in all_rounds if other.district != job.district for halt in other.halts):
        if halt.stream:
            others_t.update({(halt.stream, halt.id): halt.tonnes})
    return Appraisal(job, Plan(wide, tuple(shifts)), tips_placed, tuple(strays), others_t)


def _route(job: Job, wide: Job, network: AnyNetwork, its_round: Round) -> Route:
    index = {(p.kind, p.id, wide.stream_of(p) if p.kind == "site" else None): n for n, p in enumerate(wide.places)}
    visits = (
        Visit(index[halt.kind, halt.id, halt.stream], halt.tonnes, bool(halt.reversed)) for halt in its_round.halts
    )
    undirected = {at for at, halt in enumerate(its_round.halts) if halt.reversed is None}
    listed = Route(its_round.vehicle, tuple(visits))
    usable = {name for stream in its_round.streams for name in stations_of(job.config, its_round.vehicle, stream)}
    usable.update(chargers_of(job.config, its_round.vehicle))
    stations = [station for station in wide.station_indices if wide.places[station].id in usable]
    return place_tips(wide, network, listed, [s for s in stations if s not in network.unreachable], undirected)


def _without_gaps(travel: Travel) -> Travel:
    """A leg that cannot be driven is a breach, and counts as nothing, so that the rest can still be priced."""
    return {vehicle: network.without_gaps() for vehicle, network in travel.items()}


def _gaps(job: Job, network: AnyNetwork, shift: Shift) -> Iterator[Breach]:
    for origin, place in pairwise(job.node(stop.place, stop.reversed) for stop in shift.stops if stop.kind != "break"):
        name = job.nodes[place].id
        if place in network.unreachable:
            yield Breach("unreachable", f"{name}: {network.unreachable[place]}", shift.vehicle_id, name)
        elif not math.isfinite(sum(network.leg(origin, place))):
            detail = f"no way from {job.nodes[origin].id} to {name} is known; that leg is not priced"
            yield Breach("unreachable", detail, shift.vehicle_id, name)


def _lifted_t(plan: Plan) -> Counter[int]:
    lifted_t = Counter[int]()
    for stop in (stop for shift in plan.shifts for stop in shift.stops):
        lifted_t.update({stop.place: stop.tonnes})
    return lifted_t
