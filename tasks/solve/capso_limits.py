"""The paper's algorithm knows only the paper's rules. Refuse any other, in place of breaking it in silence."""

from collections.abc import Iterator

from schemas.config.fleet import VehicleType
from schemas.errors import InputError
from schemas.wording import some_of
from tasks.model.clock import break_span, opening_spans
from tasks.model.job import Job, Place

NAMES_SHOWN = 3


def require_paper_rules(job: Job) -> None:
    """Raise InputError naming each rule of the job that capso cannot honour."""
    if rules := list(dict.fromkeys(_rules_beyond_the_paper(job))):
        listed = "".join(f"\n  - {rule}" for rule in rules)
        raise InputError(
            f'district {job.label}: algorithm "capso" cannot honour{listed}\n'
            'Use algorithm "capso-plus", or take these rules out.'
        )


def _rules_beyond_the_paper(job: Job) -> Iterator[str]:
    if len(job.vehicles) > 1:
        yield f"several vehicle types ({some_of([vehicle.id for vehicle in job.vehicles], NAMES_SHOWN)})"
    if len(job.stations) > 1:
        yield f"several stations ({some_of([station.id for station in job.stations], NAMES_SHOWN)})"
    for vehicle in job.vehicles:
        for key in ("count", "max_day_t", "max_stops"):
            if getattr(vehicle, key) is not None:
                yield f"{key} of vehicle {vehicle.id}"
        if break_span(job, vehicle):
            yield f"the break of vehicle {vehicle.id}"
    for kind, places in (("sites", job.sites), ("stations", job.stations)):
        if timed := [p.id for p in places if any(_is_open_part_time(job, vehicle, p) for vehicle in job.vehicles)]:
            yield f"the open and close times of {kind} ({some_of(timed, NAMES_SHOWN)})"
    if job.reserve_sds > 0:
        yield "[forecast] overflow_risk on estimated tonnes (0.5 keeps no room free)"


def _is_open_part_time(job: Job, vehicle: VehicleType, place: Place) -> bool:
    """Hours that cover the whole shift bind nothing, and a place that is shut throughout never reaches the solver."""
    spans = opening_spans(job, vehicle, place) if place.admits(vehicle) else ()
    return any(span.from_s > 0 or span.until_s < vehicle.shift_h * 3600 for span in spans)
