"""The rules that no peer's model holds. A peer that ignored one would solve another problem."""

from collections.abc import Iterator

from schemas.errors import InputError
from tasks.model.clock import opening_spans
from tasks.model.job import Job


def rules_not_modelled(job: Job) -> list[str]:
    return list(dict.fromkeys(_rules(job)))


def require_modelled(job: Job) -> None:
    if rules := rules_not_modelled(job):
        raise InputError(f"the peers' models cannot honour {', '.join(rules)}")


def _rules(job: Job) -> Iterator[str]:
    takes_all = all(station.streams is None for station in job.stations)  # a reload depot empties the whole truck
    if len(job.streams) > 1 and not (takes_all and all(vehicle.compartments for vehicle in job.vehicles)):
        yield "several streams"
    if job.reserve_sds:
        yield "overflow_risk"
    if len({site.priority for site in job.sites}) > 1:
        yield "priority"
    for vehicle in job.vehicles:
        yield from (
            key for key in ("latest_start", "overtime", "max_km", "min_count", "battery") if getattr(vehicle, key)
        )
        if vehicle.last_depot != vehicle.depot:
            yield "end_depot"
        if vehicle.break_rule and vehicle.break_rule.at:
            yield "break.at"
        if any(len(opening_spans(job, vehicle, place)) > 1 for place in job.places):
            yield "several windows"
