"""Recognise the first release's fingerprints, which took every field in its order and the solver's source."""

import hashlib
import json
from collections.abc import Collection
from typing import Any

from schemas.config.fleet import VehicleType
from tasks.model.job import Job, Place
from tasks.publish import fingerprint as current
from tasks.publish.fingerprint import KEYS_RESOLVED_BY_JOB, SECTIONS_LEFT_OUT, fingerprint, set_fields
from tasks.travel import travel_digest

MODEL_VERSION = 1
SOURCE_DIGESTS = {"capso": "78ff1fda973d45bb", "capso-plus": "5adadf208e82ca77"}

# The fields that it had.
JOB = "date district stream"
PLACE = "kind id lon lat name work_min open close fee_per_t vehicles kerbside tonnes estimated own_sd_t shared_sd_t"
VEHICLE = (
    "id depot tare_t fixed_cost cost_per_km cost_per_h shift_start shift_h count max_day_t max_stops break_rule "
    "gross_weight_t height_m width_m"
)
BREAK = "minutes earliest latest"
SETTINGS = "timezone currency energy"
ENERGY = (
    "carbon_price_per_t fuel_price_per_l co2_t_per_l useful_mj_per_l rolling_resistance drag_coefficient "
    "frontal_area_m2 air_density acceleration slope_deg idle_l_per_h"
)
SOLVER = "algorithm seed seconds"


def as_of_today(stored: str, job: Job) -> str:
    """Each half of `stored` that the first release would have given this job, replaced by today's."""
    if not stored or stored == fingerprint(job):
        return stored
    today = dict(zip((_problem_digest(job), _solver_digest(job)), fingerprint(job).split("-"), strict=True))
    return "-".join(today.get(half, half) for half in stored.split("-"))


def _problem_digest(job: Job) -> str:
    settings = _fields(job.config, SETTINGS, but=SECTIONS_LEFT_OUT)
    return _digest(
        list(_fields(job, JOB, but={"config", "sites"}).values()),
        [_place(place) for place in job.places],
        [_vehicle(job, vehicle) for vehicle in job.vehicles],
        job.reserve_sds,
        settings | {"energy": _fields(job.config.energy, ENERGY)},
        travel_digest(job),
    )


def _solver_digest(job: Job) -> str | None:
    solver = job.config.solver
    is_same_model = current.MODEL_VERSION == MODEL_VERSION
    return _digest(_fields(solver, SOLVER), SOURCE_DIGESTS.get(solver.algorithm)) if is_same_model else None


def _place(place: Place) -> list[Any]:
    fields = _fields(place, PLACE)
    for name in ("open", "close"):  # it knew one window
        if isinstance(fields[name], tuple) and len(fields[name]) <= 1:
            fields[name] = next(iter(fields[name]), None)
    return list(fields.values())


def _vehicle(job: Job, vehicle: VehicleType) -> dict[str, Any]:
    break_rule = vehicle.break_rule and _fields(vehicle.break_rule, BREAK)
    fields = _fields(vehicle, VEHICLE, but=KEYS_RESOLVED_BY_JOB)
    return fields | {"break_rule": break_rule, "capacity_t": job.capacity_t(vehicle)}


def _fields(record: Any, names: str, but: Collection[str] = ()) -> dict[str, Any]:
    """Followed by any later field that is set, so that such a job matches nothing that the first release wrote."""
    return {name: getattr(record, name) for name in names.split()} | set_fields(record, but)


def _digest(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, default=str).encode()).hexdigest()[:16]
