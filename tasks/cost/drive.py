"""Drive a route on paper: its times, loads, fuel and money. Plain code, apart from the solver that it checks."""

from dataclasses import replace

from schemas.config.energy import Energy
from schemas.config.fleet import VehicleType
from tasks.cost.timetable import Call, list_calls, time_calls
from tasks.model.clock import shift_start
from tasks.model.job import Job
from tasks.model.plan import Costs, Route, Shift, Stop
from tasks.travel.network import Travel


def drive(job: Job, travel: Travel, route: Route, vehicle_id: str) -> Shift:
    """Time and price any route, also one that breaks the rules."""
    vehicle, network = route.vehicle, travel[route.vehicle.id]
    depot = job.depot_index(vehicle)
    path = [depot, *(visit.place for visit in route.visits), depot]
    legs = (path[:-1], path[1:])
    calls = list_calls(job, route, network.km[legs].tolist(), network.minutes[legs].tolist())

    stops = [Stop("depot", depot, 1, 0, 0, 0, 0, 0, 0, 0, 0, Costs(fixed_cost=vehicle.fixed_cost))]
    trip, tipped = 1, False
    for call, timing in zip(calls, time_calls(calls), strict=True):
        before, (place, tonnes) = stops[-1], call.visit
        if tipped and job.places[place].kind != "depot" and (call.kind != "break" or place != before.place):
            trip, tipped = trip + 1, False
        tipped = tipped or call.kind == "station"
        stops.append(
            Stop(
                kind=call.kind,
                place=place,
                trip=trip,
                tonnes=tonnes,
                arrival_load_t=before.load_t,
                load_t=0 if call.kind == "station" else before.load_t + tonnes,
                leg_km=call.leg_km,
                leg_min=call.leg_min,
                arrival_s=timing.arrival_s,
                start_s=timing.start_s,
                departure_s=timing.departure_s,
                costs=_price(job, vehicle, call, before.load_t, (timing.departure_s - before.departure_s) / 3600),
            )
        )
    if network.snap_m is not None:
        stops = [replace(stop, snap_m=float(network.snap_m[stop.place])) for stop in stops]
    return Shift(vehicle_id, vehicle, shift_start(job, vehicle), tuple(stops))


def driving_litres(energy: Energy, km: float, minutes: float, mass_t: float) -> float:
    metres = km * 1000
    speed_m_s = metres / (minutes * 60) if minutes else 0
    newtons = energy.newtons_per_kg * mass_t * 1000 + energy.drag_kg_per_m * speed_m_s**2
    return newtons * metres / (energy.useful_mj_per_l * 1e6)


def _price(job: Job, vehicle: VehicleType, call: Call, load_t: float, hours: float) -> Costs:
    energy = job.config.energy
    litres = driving_litres(energy, call.leg_km, call.leg_min, vehicle.tare_t + load_t)
    if call.kind != "break":
        litres += energy.idle_l_per_h * call.work_s / 3600
    co2_t = energy.co2_t_per_l * litres
    return Costs(
        litres=litres,
        co2_t=co2_t,
        fuel_cost=vehicle.cost_per_km * call.leg_km + energy.fuel_price_per_l * litres,
        carbon_cost=energy.carbon_price_per_t * co2_t,
        time_cost=vehicle.cost_per_h * hours,
        tipping_cost=job.places[call.visit.place].fee_per_t * load_t if call.kind == "station" else 0,
    )
