"""The paper's algorithm knows only the paper's rules. Refuse any other, in place of breaking it in silence."""

from collections.abc import Iterator

from schemas.config.fleet import VehicleType
from schemas.errors import InputError
from schemas.wording import some_of
from tasks.model.clock import break_span, is_open_throughout, opening_spans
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
    if len(job.streams) > 1:
        yield f"several streams in one pool ({some_of(job.streams, NAMES_SHOWN)})"
    if len(job.stations) > 1:
        yield f"several stations ({some_of([station.id for station in job.stations], NAMES_SHOWN)})"
    for vehicle in job.vehicles:
        yield from (f"{rule} of vehicle {vehicle.id}" for rule in _rules_of_a_truck(job, vehicle))
    yield from _rules_of_places(job)
    if job.crews:
        yield "[crews] rounds"
    if job.config.crews.max_spread_h is not None:
        yield "[crews] max_spread_h"
    if job.reserve_sds > 0:
        yield "[forecast] overflow_risk on estimated tonnes (0.5 keeps no room free)"


def _rules_of_places(job: Job) -> Iterator[str]:
    for kind, places in (("sites", job.sites), ("stations", job.stations)):
        if timed := [p.id for p in places if any(_is_open_part_time(job, vehicle, p) for vehicle in job.vehicles)]:
            yield f"the open and close times of {kind} ({some_of(timed, NAMES_SHOWN)})"
    if job.has_stretches:
        yield f"stretches of street ({some_of([site.id for site in job.sites if site.stretch], NAMES_SHOWN)})"


def _rules_of_a_truck(job: Job, vehicle: VehicleType) -> Iterator[str]:
    keys = ("count", "min_count", "max_day_t", "max_stops", "max_km", "overtime", "latest_start")
    yield from (key for key in (*keys, "battery", "compartments") if getattr(vehicle, key))
    if vehicle.last_depot != vehicle.depot:
        yield "end_depot"
    if break_span(job, vehicle):
        yield "the break"


def _is_open_part_time(job: Job, vehicle: VehicleType, place: Place) -> bool:
    """Hours that cover the whole shift bind nothing, and a place that is shut throughout never reaches the solver."""
    is_ever_open = place.admits(vehicle) and bool(opening_spans(job, vehicle, place))
    return is_ever_open and not is_open_throughout(job, vehicle, place)
