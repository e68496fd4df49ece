"""A digest of all that decides a plan, and of nothing else: no path, and nothing of another district."""

import hashlib
import json
import weakref
from typing import Any

from schemas.config.fleet import VehicleType
from tasks.model.job import Job
from tasks.travel import travel_digest

# These choose which trucks, stations and capacity a job has, and that outcome is in the digest instead.
RESOLVED_BY_JOB = {"districts", "streams", "stations", "capacity_t", "volume_m3"}


_taken: dict[int, str] = {}  # by the id of a living job, since a job cannot be hashed


def fingerprint(job: Job) -> str:
    """Taken once a job, so that a travel file edited during the search does not pass for the one that was used."""
    if id(job) not in _taken:
        _taken[id(job)] = f"{_problem_digest(job)}-{_solver_digest(job)}"
        weakref.finalize(job, _taken.pop, id(job), None)
    return _taken[id(job)]


def same_problem(one: str, other: str) -> bool:
    """Whether two fingerprints differ at most in how the job is solved."""
    return one.partition("-")[0] == other.partition("-")[0]


def _problem_digest(job: Job) -> str:
    return _digest(
        (job.date, job.district, job.stream),
        [list(vars(place).values()) for place in job.places],
        [_vehicle(job, vehicle) for vehicle in job.vehicles],
        job.reserve_sds,
        job.config.model_dump(include={"timezone", "currency", "energy"}),
        travel_digest(job),
    )


def _solver_digest(job: Job) -> str:
    from tasks.solve import solver_version  # loads Numba, which reading a table does not need

    return _digest(job.config.solver.model_dump(), solver_version(job.config.solver.algorithm))


def _digest(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts, default=str).encode()).hexdigest()[:16]


def _vehicle(job: Job, vehicle: VehicleType) -> dict[str, Any]:
    return vehicle.model_dump(exclude=RESOLVED_BY_JOB) | {"capacity_t": job.capacity_t(vehicle)}
