"""The rules on what a truck has on board: its room, the forecast's reserve, and who takes which stream."""

import math
from collections.abc import Iterable, Iterator

from schemas.config.fleet import VehicleType
from tasks.cost.load import SLACK_T, Cargo, Load
from tasks.model.job import Job
from tasks.model.plan import Shift, Stop


def lifted(job: Job, stops: Iterable[Stop]) -> Load:
    return Load.of(job, (stop.visit for stop in stops if stop.kind == "site"))


def load_breaches(job: Job, shift: Shift) -> Iterator[tuple[str, str]]:
    """Each rule that a trip or the day breaks, with the breach in words."""
    if job.reserve_sds:
        yield from _reserve(job, shift)
    if len(job.streams) > 1 and not shift.vehicle.compartments:
        yield from _mixed_streams(shift)


def refusals(job: Job, before: Stop, stop: Stop) -> Iterator[tuple[str, str]]:
    """Only a charger is a reason to bring a station a load of which it takes nothing."""
    if stop.kind == "station" and not stop.tipped and not (station := job.places[stop.place]).charger_kw:
        yield from (("stations", f"{station.id} does not take {stream}") for stream in before.on_board_t)


def overloads(job: Job, vehicle: VehicleType, before: Stop, stop: Stop) -> Iterator[tuple[str, str]]:
    """Named at the lift that passes the limit."""
    if stop.kind != "site":
        return
    site = job.sites[stop.place]
    stream, room_t = job.stream_of(site), job.capacity_t(vehicle, site)
    if vehicle.compartments:
        if stream not in vehicle.compartments:
            yield "compartments", f"type {vehicle.id} has no compartment for the {stream} at {site.id}"
        elif (load_t := stop.on_board_t[stream]) > room_t + SLACK_T >= before.on_board_t.get(stream, 0):
            yield "compartments", f"holds {load_t:.2f} t of {stream}, in a compartment of {room_t:g} t, after {site.id}"
        room_t = vehicle.capacity_t
    if stop.load_t > room_t + SLACK_T >= stop.arrival_load_t:
        yield "capacity_t", f"holds {stop.load_t:.2f} t of {room_t:g} t after {site.id}"


def _reserve(job: Job, shift: Shift) -> Iterator[tuple[str, str]]:
    """A load that is over its limit even without the reserve is named by that limit's own rule."""
    limits = [
        (f"trip {number}", f" for {stream}" if stream else "", load, limit_t)
        for number, cargo in _fullest(job, shift)
        for stream, load, limit_t in cargo.limits(job, shift.vehicle)
    ]
    day = "the day", "", lifted(job, shift.stops), shift.vehicle.max_day_t or math.inf
    for name, where, load, limit_t in (*limits, day):
        if load.tonnes <= limit_t + SLACK_T and not load.fits(job, limit_t):
            free = f"{limit_t - load.tonnes:.2f} t free{where}"
            yield "reserve", f"{name} leaves {free}, where the forecast's error needs {load.reserve_t(job):.2f} t"


def _fullest(job: Job, shift: Shift) -> Iterator[tuple[int, Cargo]]:
    """Each trip that lifts something, with what is on board after its last lift."""
    cargo, fullest = Cargo(), {}
    for stop in (stop for stop in shift.stops if stop.kind != "break"):
        cargo = cargo.after(job, stop.visit)
        if stop.kind == "site":
            fullest[stop.trip] = cargo
    yield from fullest.items()


def _mixed_streams(shift: Shift) -> Iterator[tuple[str, str]]:
    mixed = {stop.trip: stop.on_board_t for stop in shift.stops if stop.kind == "site" and len(stop.on_board_t) > 1}
    for number, streams in mixed.items():
        yield "mixed_streams", f"trip {number} carries {' and '.join(streams)} together"
