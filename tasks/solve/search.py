"""Share a job's effort out among the searches that it needs."""

import math
import time

from schemas.errors import InputError
from solver import capso
from solver.params import Effort
from solver.problem import Problem, Result, Route
from solver.search.budget import Budget
from solver.solve import even_out
from tasks.model.job import Job
from tasks.model.plan import Start
from tasks.solve.apart import search_pool
from tasks.solve.arrays import build_problem
from tasks.solve.hard_cases import recut, with_through_routes
from tasks.solve.lifts import Lift
from tasks.solve.named_search import search_named
from tasks.solve.start import with_start
from tasks.travel.network import Travel

PROBE = 0.05  # of the effort: a search that only has to show whether all can be served
EVENING_OUT = 0.5  # the effort of meeting max_spread_h, on top of that of lowering the cost
# A large pool has two lanes and less work than its districts: its moves are slower, and it should take no longer.
LARGE_POOL_SITES, LARGE_POOL_WORK = 400, 0.42


def search_lifts(
    job: Job, travel: Travel, lifts: list[Lift], start: Start, effort: Effort
) -> tuple[list[Lift], Result]:
    """The result's places are the lifts that are returned, since those of a split site may be cut anew."""
    spread_h = job.config.crews.max_spread_h
    factor = 1 if spread_h is None else 1 + EVENING_OUT
    whole = _budget(job, effort, len(lifts), factor)
    if job.config.solver.algorithm == "capso":
        if start.routes:
            raise InputError('algorithm "capso" cannot start from a given plan; use "capso-plus"')
        problem = build_problem(job, travel, lifts)
        return lifts, capso.search(problem, whole.effort_for(1))
    start = with_through_routes(job, travel, lifts, start)
    lifts, result = _cheapest(job, travel, lifts, start, whole.part(1 / factor))
    if spread_h is not None and len(result.routes) > 1:
        problem, _ = _arrays(job, travel, lifts, start)
        result = even_out(problem, whole.effort_for(1), result.routes, 3600 * spread_h)
    return lifts, result


def _budget(job: Job, effort: Effort, lifts: int, work_factor: float) -> Budget:
    """Under a time limit, each core adds a lane. A counted effort must give one plan on any machine."""
    if effort.seconds is not None:
        return Budget(lifts, effort._replace(lanes=effort.threads))
    if len(job.parts) > 1 and lifts >= LARGE_POOL_SITES:
        effort, work_factor = effort._replace(lanes=2), work_factor * LARGE_POOL_WORK
    return Budget(lifts, effort._replace(work=round(work_factor * Budget(lifts, effort).work)))


def _cheapest(job: Job, travel: Travel, lifts: list[Lift], start: Start, budget: Budget) -> tuple[list[Lift], Result]:
    sites = len({lift.visit.place for lift in lifts})

    def search(lifts: list[Lift], start: Start, effort: Effort) -> Result:
        began = time.perf_counter()
        problem, routes = _arrays(job, travel, lifts, start)
        if len({lift.visit.place for lift in lifts}) < sites:  # one district of a pool, whose min_count is for all
            problem.trucks["min_count"] = 0
        seconds = effort.seconds and max(0, effort.seconds - (time.perf_counter() - began))
        return search_named(problem, effort._replace(seconds=seconds), routes)

    lifts = recut(job, lifts, lambda lifts: search(lifts, start, budget.effort_for(PROBE)))
    if len(job.parts) > 1 and not start.routes:
        result = search_pool(job, travel, lifts, budget, search)
    else:
        result = search(lifts, start, budget.effort_for(1))
    if result.cost == math.inf and any(route.fixed_visits for route in start.routes):
        raise InputError(f"district {job.label}: the stops that are fixed break a rule, whatever follows them")
    return lifts, result


def _arrays(job: Job, travel: Travel, lifts: list[Lift], start: Start) -> tuple[Problem, list[Route]]:
    return with_start(job, lifts, build_problem(job, travel, lifts, may_be_lazy=True), start)
