"""Drive a route on paper: its times, loads, fuel and money. Plain code, apart from the solver that it checks."""

from dataclasses import replace

from schemas.config.energy import Energy
from schemas.config.fleet import VehicleType
from tasks.cost.timetable import SLACK_S, Call, Leg, Timetable, timings
from tasks.model.clock import shift_start
from tasks.model.job import Job
from tasks.model.plan import Costs, Route, Shift, Stop
from tasks.travel.network import AnyNetwork, Travel


def drive(job: Job, travel: Travel, route: Route, vehicle_id: str, leaves_s: float | None = None) -> Shift:
    """Time and price any route, also one that breaks the rules. `leaves_s` fixes a flexible start."""
    vehicle, network = route.vehicle, travel[route.vehicle.id]
    leaves_s, timed = timings(Timetable(job, vehicle, leaves_s).best(route.visits, legs_of(job, network, route)))
    fixed = Costs(fixed_cost=vehicle.fixed_cost)
    stops = [Stop("depot", job.depot_index(vehicle), 1, 0, 0, 0, 0, 0, leaves_s, leaves_s, leaves_s, fixed)]
    trip, tipped = 1, False
    for call, arrival_s, start_s, departure_s in timed:
        before, (place, tonnes, is_reversed) = stops[-1], call.visit
        if tipped and job.places[place].kind != "depot" and (call.kind != "break" or place != before.place):
            trip, tipped = trip + 1, False
        tipped = tipped or call.kind == "station"
        wages = time_cost(vehicle, departure_s - leaves_s) - time_cost(vehicle, before.departure_s - leaves_s)
        stops.append(
            Stop(
                kind=call.kind,
                place=place,
                trip=trip,
                tonnes=tonnes,
                arrival_load_t=before.load_t,
                load_t=0 if call.kind == "station" else before.load_t + tonnes,
                leg_km=call.leg.km,
                leg_min=call.leg.minutes,
                arrival_s=arrival_s,
                start_s=start_s,
                departure_s=departure_s,
                costs=price_call(job, vehicle, call, before.load_t, wages),
                reversed=is_reversed,
                along_km=along(job, call).km,
            )
        )
    if network.snap_m is not None:
        stops = [replace(stop, snap_m=float(network.snap_m[stop.place])) for stop in stops]
    return Shift(vehicle_id, vehicle, shift_start(job, vehicle), tuple(stops))


def legs_of(job: Job, network: AnyNetwork, route: Route) -> list[Leg]:
    """From the depot through the visits to the depot at which the day ends."""
    path = [job.depot_index(route.vehicle), *(job.node(visit.place, visit.reversed) for visit in route.visits)]
    km, minutes = network.legs(path, [*path[1:], job.end_depot_index(route.vehicle)])
    return list(map(Leg, km.tolist(), minutes.tolist()))


def along(job: Job, call: Call) -> Leg:
    """What is driven during the call itself: a stretch's length, in the time that lifting it takes."""
    return Leg(job.places[call.visit.place].along_km, call.work_s / 60) if call.kind == "site" else Leg()


def overtime_h(vehicle: VehicleType, seconds: float) -> float:
    """The part of a shift of this length that lies past shift_h."""
    over_s = seconds - vehicle.shift_h * 3600
    return over_s / 3600 if over_s > SLACK_S else 0


def time_cost(vehicle: VehicleType, seconds: float) -> float:
    """Of a shift's first so many seconds."""
    extra_per_h = vehicle.overtime.cost_per_h if vehicle.overtime else 0
    return vehicle.cost_per_h * seconds / 3600 + extra_per_h * overtime_h(vehicle, seconds)


def driving_litres(energy: Energy, km: float, minutes: float, mass_t: float) -> float:
    metres = km * 1000
    speed_m_s = metres / (minutes * 60) if minutes else 0
    newtons = energy.newtons_per_kg * mass_t * 1000 + energy.drag_kg_per_m * speed_m_s**2
    return newtons * metres / (energy.useful_mj_per_l * 1e6)


def price_call(job: Job, vehicle: VehicleType, call: Call, load_t: float, wages: float = 0) -> Costs:
    """`load_t` is on board on the way there."""
    energy = job.config.energy
    litres = driving_litres(energy, *call.leg, vehicle.tare_t + load_t)
    stretch = along(job, call)
    litres += driving_litres(energy, *stretch, vehicle.tare_t + load_t + call.visit.tonnes / 2)
    if call.kind != "break":
        litres += energy.idle_l_per_h * call.work_s / 3600
    co2_t = energy.co2_t_per_l * litres
    return Costs(
        litres=litres,
        co2_t=co2_t,
        fuel_cost=vehicle.cost_per_km * (call.leg.km + stretch.km) + energy.fuel_price_per_l * litres,
        carbon_cost=energy.carbon_price_per_t * co2_t,
        time_cost=wages,
        tipping_cost=job.places[call.visit.place].fee_per_t * load_t if call.kind == "station" else 0,
    )
