"""A job wide enough to price what the user's trucks really do, and the breaches that made it so."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

from schemas.config import Config
from schemas.config.base import Section
from tasks.cost.rules import Breach
from tasks.evaluate.lifts import Due
from tasks.evaluate.rounds import Round
from tasks.model.day import Day
from tasks.model.job import Job, Place
from tasks.prepare.day import build_jobs

Entry = TypeVar("Entry", bound=Section)


def widen(job: Job, day: Day, rounds: Sequence[Round]) -> Job:
    """The job's own sites keep their indices. Routes that stay within the job leave it as it is."""
    return replace(job, config=_permissive(job, rounds), sites=job.sites + _other_sites(job, day, rounds))


def scope_breaches(job: Job, its_round: Round, due: Due) -> Iterator[Breach]:
    vehicle, name = its_round.vehicle, its_round.vehicle_id
    if job.district not in (vehicle.districts if vehicle.districts is not None else [job.district]):
        yield Breach("districts", f"type {vehicle.id} does not work in {job.district}", name)
    if job.stream not in (vehicle.streams if vehicle.streams is not None else [job.stream]):
        yield Breach("streams", f"type {vehicle.id} does not carry {job.stream}", name)
    stations = stations_of(job, its_round)
    for kind, place in dict.fromkeys((halt.kind, halt.id) for halt in its_round.halts):
        if kind == "station" and place not in stations:
            yield Breach("stations", f"{place} does not take {job.stream} from type {vehicle.id}", name, place)
        elif kind == "site" and (job.stream, place) not in due:
            yield Breach("not_due", f"{place} is not due", name, place)
        elif kind == "site" and (home := due[job.stream, place][0].district) != job.district:
            yield Breach("other_district", f"{place} belongs to {home}", name, place)


def stations_of(job: Job, its_round: Round) -> list[str]:
    """Where the config lets this truck tip this stream."""
    return [
        station.id
        for station in job.config.stations
        if (station.streams is None or job.stream in station.streams)
        and (its_round.vehicle.stations is None or station.id in its_round.vehicle.stations)
    ]


def _other_sites(job: Job, day: Day, rounds: Sequence[Round]) -> tuple[Place, ...]:
    """Each has the tonnes that these trucks lift there."""
    own, lifted_t = {site.id for site in job.sites}, dict[str, float]()
    for halt in (halt for its_round in rounds for halt in its_round.halts):
        if halt.kind == "site" and halt.id not in own:
            lifted_t[halt.id] = lifted_t.get(halt.id, 0) + halt.tonnes
    rows = day.sites[day.sites["site_id"].isin(list(lifted_t))]
    rows = rows.assign(district=job.district, stream=job.stream, tonnes=rows["site_id"].map(lifted_t))
    return tuple(site for other in build_jobs(job.config, job.date, rows) for site in other.sites)


def _permissive(job: Job, rounds: Sequence[Round]) -> Config:
    vehicles = {vehicle.id: vehicle for vehicle in job.config.vehicles}
    stations = {station.id: station for station in job.config.stations}
    for its_round in rounds:
        vehicle = _allowing(_allowing(vehicles[its_round.vehicle.id], "districts", job.district), "streams", job.stream)
        for halt in its_round.halts:
            if halt.kind == "station":
                vehicle = _allowing(vehicle, "stations", halt.id)
                stations[halt.id] = _allowing(stations[halt.id], "streams", job.stream)
        vehicles[vehicle.id] = vehicle.model_copy(update={"count": vehicle.count or None})
    return job.config.model_copy(update={"vehicles": tuple(vehicles.values()), "stations": tuple(stations.values())})


def _allowing(entry: Entry, key: str, name: str) -> Entry:
    names = getattr(entry, key)
    return entry if names is None or name in names else entry.model_copy(update={key: (*names, name)})
