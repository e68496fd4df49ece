"""The solvers that take part, behind one signature."""

from collections.abc import Mapping
from importlib import import_module, metadata

from benchmarks.jobs import with_solver
from benchmarks.peers.cvrp import is_plain_cvrp
from benchmarks.peers.limits import rules_not_modelled
from benchmarks.peers.model import differ_only_in_depot
from benchmarks.sets import Instance
from schemas.errors import InputError
from solver.native.code_cache import source_digest
from tasks import solve as ours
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
        return source_digest()
    try:
        return metadata.version(PEER_PACKAGES[solver])
    except metadata.PackageNotFoundError:
        raise InputError(f"{solver} is not installed; run `python3 dev.py setup --group peers`") from None


def takes(solver: str, instance: Instance) -> bool:
    job = instance.job
    if solver in OURS:
        try:
            ours.require_solvable(with_solver(job, algorithm=solver))
        except InputError:
            return False
        return True
    if rules_not_modelled(job):
        return False
    if solver == "pyvrp":
        has_day_cap = job.vehicles[0].max_day_t is not None
        return len(job.vehicles) == 1 or (differ_only_in_depot(job) and not job.has_stretches and not has_day_cap)
    if len(job.streams) > 1 or len(job.vehicles) > 1 or job.has_stretches:
        return False
    # Not instance.travel, which would keep every matrix of a set in memory.
    return solver == "ortools" or is_plain_cvrp(job, instance.measure(job))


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
        return ours.solve(with_solver(instance.job, algorithm=solver, seconds=seconds, seed=seed), instance.travel)
    peer = import_module(f"benchmarks.peers.{solver}")
    if fleet:
        return peer.solve_from_depots(instance.job, instance.travel, seconds, seed, fleet)
    return peer.solve(instance.job, instance.travel, seconds, seed, trucks)
