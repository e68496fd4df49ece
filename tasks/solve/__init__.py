"""Find a job's routes. Needs no file or server, so it can run on any worker."""

import math
import time
from collections.abc import Callable

from solver import capso
from solver import solve as plus
from solver.params import Effort
from solver.problem import Result
from tasks.model.job import Job
from tasks.model.plan import Route, Solution, Start, Unserved
from tasks.solve import reasons
from tasks.solve.capso_limits import require_paper_rules
from tasks.solve.lifts import Lift, list_lifts, near_together
from tasks.solve.outcome import left_out
from tasks.solve.pins import with_pin_causes
from tasks.solve.rounds import usual_start
from tasks.solve.search import search_lifts
from tasks.solve.start import NO_START, routes_of
from tasks.solve.usual_order import in_usual_order
from tasks.travel.network import Travel

ALGORITHMS = {"capso": capso, "capso-plus": plus}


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
    job: Job,
    travel: Travel,
    threads: int = 1,
    on_progress: Callable[[float], None] = lambda share: None,
    start: Start = NO_START,
    work: int | None = None,
) -> Solution:
    """`on_progress` gets the share done many times a second, and stops the search by raising.

    Without a time limit, `work` takes the place of the default effort.
    """
    options = job.config.solver
    require_solvable(job)
    compile_solver(options.algorithm)
    started = time.perf_counter()
    travel = {vehicle: network.offline for vehicle, network in travel.items()}
    lifts, unserved = list_lifts(job, travel)
    if follows_rounds := bool(job.crews) and start is NO_START:
        start = usual_start(job, travel, lifts)
    routes: tuple[Route, ...] = ()
    if lifts:
        seconds = options.seconds and max(0, options.seconds - (time.perf_counter() - started))
        effort = Effort(options.seed, seconds, threads, on_progress, work)
        lifts, result = search_lifts(job, travel, near_together(job, lifts), start, effort)
        routes = routes_of(job, lifts, result, start)
        unserved += with_pin_causes(job, travel, lifts, start, routes, _left_over(job, lifts, result, start))
    if follows_rounds:
        routes = tuple(in_usual_order(job, travel, route) for route in routes)
    return Solution(routes, tuple(sorted(unserved)), time.perf_counter() - started)


def _left_over(job: Job, lifts: list[Lift], result: Result, start: Start) -> list[Unserved]:
    served = (lifts[place] for route in result.routes for place in route.places if place < len(lifts))
    top_priority = max((job.sites[lift.visit.place].priority for lift in served), default=-math.inf)
    left: dict[int, Unserved] = {}
    for lift in (lifts[number] for number in left_out(lifts, result)):
        place, tonnes, _ = lift.visit
        full = reasons.OUTRANKED if job.sites[place].priority < top_priority else reasons.FLEET_FULL
        reason = reasons.PINNED if place in start.pinned else lift.doubt or full
        left[place] = Unserved(place, tonnes + (left[place].tonnes if place in left else 0), reason)
    return list(left.values())
