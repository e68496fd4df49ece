"""The solvers that take part, behind one signature."""

from collections.abc import Mapping
from dataclasses import replace
from importlib import import_module, metadata

from benchmarks.peers.cvrp import is_plain_cvrp
from benchmarks.peers.limits import rules_not_modelled
from benchmarks.peers.model import differ_only_in_depot
from benchmarks.sets import Instance
from schemas.errors import InputError
from tasks import solve as ours
from tasks.model.job import Job
from tasks.model.plan import Solution

CHALLENGER = "capso-plus"
OURS = (CHALLENGER, "capso")
PEER_PACKAGES = {"pyvrp": "pyvrp", "ortools": "ortools", "vroom": "pyvroom"}
SOLVERS = (*OURS, *PEER_PACKAGES)


def version(solver: str) -> str:
    """A digest of our source, or a peer's release."""
    if solver not in SOLVERS:
        raise InputError(f"there is no solver {solver!r}; choose among {', '.join(SOLVERS)}")
    if solver in OURS:
        return ours.solver_version(solver)
    try:
        return metadata.version(PEER_PACKAGES[solver])
    except metadata.PackageNotFoundError:
        raise InputError(f"{solver} is not installed; get the peers with `uv sync --group peers`") from None


def takes(solver: str, instance: Instance) -> bool:
    if solver not in OURS and rules_not_modelled(instance.job):
        return False
    if solver not in (*OURS, "pyvrp") and len(instance.job.streams) > 1:  # their models have one load
        return False
    if solver not in OURS and instance.job.has_stretches:
        return solver == "pyvrp" and len(instance.job.vehicles) == 1
    if solver not in OURS and len(instance.job.vehicles) > 1:
        return solver == "pyvrp" and differ_only_in_depot(instance.job) and not instance.job.vehicles[0].max_day_t
    if solver == "vroom":
        # Measured apart from instance.travel, which would keep every matrix of a set in memory.
        return is_plain_cvrp(instance.job, instance.measure(instance.job))
    if solver in OURS:
        try:
            ours.require_solvable(asking(instance.job, algorithm=solver))
        except InputError:
            return False
    return True


def solve(
    solver: str,
    instance: Instance,
    seconds: float,
    seed: int,
    trucks: int | None,
    fleet: Mapping[str, int] | None = None,
) -> Solution:
    """Only peers are told the number of trucks, and the time to build their model is not counted against them."""
    if solver in OURS:
        return ours.solve(asking(instance.job, algorithm=solver, seconds=seconds, seed=seed), instance.travel)
    peer = import_module(f"benchmarks.peers.{solver}")
    if fleet:
        return peer.solve_from_depots(instance.job, instance.travel, seconds, seed, fleet)
    return peer.solve(instance.job, instance.travel, seconds, seed, trucks)


def asking(job: Job, **options: object) -> Job:
    return replace(job, config=job.config.model_copy(update={"solver": job.config.solver.model_copy(update=options)}))
