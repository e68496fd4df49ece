"""The work that a call takes at the wheels, and what that draws from a tank or a battery."""

from schemas.config.energy import Energy
from schemas.config.fleet import VehicleType
from tasks.cost.timetable import Call, Leg
from tasks.model.job import Job

JOULES_PER_KWH = 3.6e6


def along(job: Job, call: Call) -> Leg:
    """What is driven during the call itself: a stretch's length, in the time that lifting it takes."""
    return Leg(job.places[call.visit.place].along_km, call.work_s / 60) if call.kind == "site" else Leg()


def driving_joules(energy: Energy, km: float, minutes: float, mass_t: float) -> float:
    metres = km * 1000
    speed_m_s = metres / (minutes * 60) if minutes else 0
    newtons = energy.newtons_per_kg * mass_t * 1000 + energy.drag_kg_per_m * speed_m_s**2
    return newtons * metres


def call_joules(job: Job, vehicle: VehicleType, call: Call, load_t: float) -> float:
    """`load_t` is on board on the way there."""
    energy, mass_t = job.config.energy, vehicle.tare_t + load_t
    along_joules = driving_joules(energy, *along(job, call), mass_t + call.visit.tonnes / 2)
    return driving_joules(energy, *call.leg, mass_t) + along_joules


def call_litres(job: Job, vehicle: VehicleType, call: Call, load_t: float) -> float:
    if vehicle.battery:
        return 0
    energy = job.config.energy
    litres = call_joules(job, vehicle, call, load_t) / (energy.useful_mj_per_l * 1e6)
    return litres if call.kind == "break" else litres + energy.idle_l_per_h * call.work_s / 3600


def call_kwh(job: Job, vehicle: VehicleType, call: Call, load_t: float) -> float:
    if not (battery := vehicle.battery):
        return 0
    driving_kwh = call_joules(job, vehicle, call, load_t) / (battery.efficiency * JOULES_PER_KWH)
    return driving_kwh + (battery.kwh_per_lift if call.kind == "site" else 0)
