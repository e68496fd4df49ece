"""A digest of all that decides a plan, and of nothing else: no path, and nothing of another district."""

import hashlib
import json
from typing import Any

from schemas.config.fleet import VehicleType
from tasks.job import Job

# These choose which trucks, stations and capacity a job has, and that outcome is in the digest instead.
RESOLVED_BY_JOB = {"districts", "streams", "stations", "capacity_t", "volume_m3"}


def fingerprint(job: Job) -> str:
    from tasks.travel import travel_digest

    try:
        from tasks.solve import solver_version  # loads Numba, which reading a table does not need
    except ImportError:  # until both algorithms exist
        solver_version = str  # type: ignore[assignment]

    config = job.config
    is_uncertain = any(site.own_sd_t or site.shared_sd_t for site in job.sites)
    return digest(
        {
            "plan": (job.date, job.district, job.stream),
            "places": [list(vars(place).values()) for place in job.places],
            "vehicles": [_vehicle(job, vehicle) for vehicle in job.vehicles],
            "reserve_sds": job.reserve_sds if is_uncertain else None,
            "settings": config.model_dump(include={"timezone", "currency", "energy", "solver"}),
            "travel": travel_digest(job),
            "solver": solver_version(config.solver.algorithm),
        }
    )


def digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, default=str).encode()).hexdigest()[:32]


def _vehicle(job: Job, vehicle: VehicleType) -> dict[str, Any]:
    return vehicle.model_dump(exclude=RESOLVED_BY_JOB) | {"capacity_t": job.capacity_t(vehicle)}
