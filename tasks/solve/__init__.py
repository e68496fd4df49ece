"""Find a job's routes. Needs no file or server, so it can run on any worker."""

import time
from collections import Counter
from collections.abc import Callable

from solver import capso
from solver import solve as plus
from solver.effort import Effort
from solver.native.jit import source_digest
from solver.problem import Result
from tasks.model.job import Job
from tasks.model.plan import Route, Solution, Unserved
from tasks.solve.arrays import build_problem, solver_visits
from tasks.solve.capso_limits import require_paper_rules
from tasks.solve.lifts import FLEET_FULL, OUT_OF_REACH, Lift, list_lifts, near_together
from tasks.travel.network import Travel

ALGORITHMS = {"capso": capso, "capso-plus": plus}


def solver_version(algorithm: str) -> str:
    return source_digest()


def is_compiled(algorithm: str) -> bool:
    """False if compile_solver() has up to a minute of work ahead."""
    return bool(ALGORITHMS[algorithm].is_compiled())


def compile_solver(algorithm: str) -> None:
    ALGORITHMS[algorithm].compile_kernels()


def require_solvable(job: Job) -> None:
    """Raise InputError if the job has a rule that its algorithm cannot honour."""
    if job.config.solver.algorithm == "capso":
        require_paper_rules(job)


def solve(
    job: Job, travel: Travel, threads: int = 1, on_progress: Callable[[float], None] = lambda share: None
) -> Solution:
    """`on_progress` gets the share done many times a second, and stops the search by raising."""
    options = job.config.solver
    require_solvable(job)
    compile_solver(options.algorithm)
    started = time.perf_counter()
    lifts, unserved = list_lifts(job, travel)
    result = Result((), 0)
    if lifts:
        lifts = near_together(job, lifts)
        problem = build_problem(job, travel, lifts)
        seconds = options.seconds and max(0, options.seconds - (time.perf_counter() - started))
        result = ALGORITHMS[options.algorithm].search(problem, Effort(options.seed, seconds, threads, on_progress))
    unserved += left_over(job, lifts, result)
    return Solution(routes_of(job, lifts, result), tuple(sorted(unserved)), time.perf_counter() - started)


def routes_of(job: Job, lifts: list[Lift], result: Result) -> tuple[Route, ...]:
    visits = solver_visits(job, lifts)
    return tuple(
        Route(job.vehicles[truck], tuple(visits[p] for p in places)) for truck, places in sorted(result.routes)
    )


def left_over(job: Job, lifts: list[Lift], result: Result) -> list[Unserved]:
    placed = {place for tour in result.routes for place in tour.places}
    left_t = Counter[int]()
    for number, (visit, _) in enumerate(lifts):
        if number not in placed:
            left_t.update({visit.place: visit.tonnes})
    # With trucks to spare, only a site that a matrix makes reachable by way of others can be left over.
    reason = FLEET_FULL if any(vehicle.count for vehicle in job.vehicles) else OUT_OF_REACH
    return [Unserved(place, tonnes, reason) for place, tonnes in left_t.items()]
