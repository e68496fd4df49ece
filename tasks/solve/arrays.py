"""Write a job as the solver's arrays."""

import math
from collections.abc import Sequence

import numpy as np

from schemas.config.energy import Energy
from schemas.config.fleet import VehicleType
from solver.native.records import Record, Records, records
from solver.problem import ACCESS, LEG, PLACE, TRUCK, Problem
from tasks.model.clock import Span, break_span, opening_spans
from tasks.model.job import Job
from tasks.model.plan import Visit
from tasks.solve.lifts import Lift
from tasks.travel.network import Network, Travel

ROWS_AT_ONCE = 256  # keeps temporaries small beside the matrix of a large district


def solver_visits(job: Job, lifts: Sequence[Lift]) -> list[Visit]:
    """What each of the solver's places stands for."""
    return [lift.visit for lift in lifts] + [Visit(index) for index in range(len(job.sites), len(job.places))]


def build_problem(job: Job, travel: Travel, lifts: Sequence[Lift]) -> Problem:
    """The solver's trucks are job.vehicles, and its places are solver_visits()."""
    energy, visits = job.config.energy, solver_visits(job, lifts)
    networks = list(dict.fromkeys(travel[vehicle.id] for vehicle in job.vehicles))
    places, legs = _places(job, lifts, visits), _legs(energy, networks, [visit.place for visit in visits])
    trucks, access = records(len(job.vehicles), TRUCK), records((len(job.vehicles), len(visits)), ACCESS)
    for vehicle, truck, its_access in zip(job.vehicles, trucks, access, strict=True):
        network = travel[vehicle.id]
        _write_access(job, vehicle, network, lifts, its_access)
        _write_truck(job, vehicle, truck, len(lifts))
        truck.network = networks.index(network)
        truck.timed = _may_wait(truck, its_access, places, legs[truck.network])
    return Problem(
        sites=len(lifts),
        stations=len(job.stations),
        places=places,
        trucks=trucks,
        access=access,
        legs=legs,
        cost_per_t_km=_cost_per_t_km(energy),
        reserve_sds=job.reserve_sds,
    )


def _cost_per_t_km(energy: Energy) -> float:
    return energy.cost_per_l * energy.newtons_per_kg / energy.useful_mj_per_l


def _places(job: Job, lifts: Sequence[Lift], visits: Sequence[Visit]) -> Records:
    energy, places = job.config.energy, records(len(visits), PLACE)
    places["tonnes"] = [visit.tonnes for visit in visits]
    places["work_s"] = [job.places[visit.place].work_min * 60 for visit in visits]
    places["work_cost"] = places["work_s"] / 3600 * energy.idle_l_per_h * energy.cost_per_l
    places["fee_per_t"] = [job.places[visit.place].fee_per_t for visit in visits]
    for lift, place in zip(lifts, places, strict=False):
        site = job.sites[lift.visit.place]
        if reserve_t := job.reserve_sds * math.hypot(site.own_sd_t, site.shared_sd_t):
            # A lift that is a risk even in an empty truck gets a trip to itself; no plan can do better.
            room_t = max(job.capacity_t(v) for v in job.vehicles if v.id in lift.vehicles) - lift.visit.tonnes
            share = min(1, max(0, room_t) / reserve_t)
            place.own_variance_t2, place.shared_sd_t = (share * site.own_sd_t) ** 2, share * site.shared_sd_t
    return places


def _write_access(job: Job, vehicle: VehicleType, network: Network, lifts: Sequence[Lift], access: Records) -> None:
    for number, (index, _) in enumerate(solver_visits(job, lifts)):
        place = job.places[index]
        allowed = vehicle.id in lifts[number].vehicles if place.kind == "site" else place.admits(vehicle)
        # Only the hour that a clock change repeats can give a third span; the shortest is then not used.
        spans = sorted(sorted(opening_spans(job, vehicle, place), key=lambda span: span.from_s - span.until_s)[:2])
        if allowed and spans and index not in network.unreachable:
            pause = (spans[0].until_s, spans[1].from_s) if len(spans) == 2 else (math.inf, math.inf)
            access[number] = (True, spans[0].from_s, spans[-1].until_s, *pause)


def _write_truck(job: Job, vehicle: VehicleType, truck: Record, lifts: int) -> None:
    truck.depot = job.depot_index(vehicle) - len(job.sites) + lifts
    truck.count = min(vehicle.count or lifts, lifts)
    truck.max_stops = min(vehicle.max_stops or lifts, lifts)
    truck.capacity_t = job.capacity_t(vehicle)
    truck.max_day_t = vehicle.max_day_t or math.inf
    truck.shift_s = vehicle.shift_h * 3600
    truck.fixed_cost = vehicle.fixed_cost
    truck.cost_per_km = vehicle.cost_per_km + vehicle.tare_t * _cost_per_t_km(job.config.energy)
    truck.cost_per_s = vehicle.cost_per_h / 3600
    span = break_span(job, vehicle)
    truck.break_s = vehicle.break_rule.minutes * 60 if vehicle.break_rule and span else 0
    truck.break_from_s, truck.break_until_s = span or Span(math.inf, math.inf)


def _may_wait(truck: Record, access: Records, places: Records, legs: Records) -> bool:
    """If not, the search need keep no clock."""
    allowed = access[access["allowed"]]
    if (allowed["open_s"] > 0).any() or (np.minimum(allowed["close_s"], allowed["pause_from_s"]) < truck.shift_s).any():
        return True
    if truck.break_s == 0:
        return False
    # A truck is sure to be at a stop within a break's window that no drive and no stay outlasts.
    return bool(max(legs["seconds"].max(), places["work_s"].max()) > truck.break_until_s - truck.break_from_s)


def _legs(energy: Energy, networks: Sequence[Network], places: list[int]) -> Records:
    legs = records((len(networks), len(places), len(places)), LEG)
    cost_per_joule = energy.cost_per_l / (energy.useful_mj_per_l * 1e6)
    for network, its_legs in zip(networks, legs, strict=True):
        for first in range(0, len(places), ROWS_AT_ONCE):
            rows = slice(first, first + ROWS_AT_ONCE)
            # No valid route drives a NaN leg, but a half-made move may price one.
            km, minutes = (np.nan_to_num(m[places[rows]].take(places, axis=1)) for m in (network.km, network.minutes))
            speed_m_s = np.divide(km * 1000, minutes * 60, out=np.zeros_like(km), where=minutes > 0)
            its_legs["km"][rows], its_legs["seconds"][rows] = km, minutes * 60
            its_legs["drag_cost"][rows] = speed_m_s**2 * km * (1000 * energy.drag_kg_per_m * cost_per_joule)
    return legs
