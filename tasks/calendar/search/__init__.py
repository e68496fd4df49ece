"""Find a cycle's days and routes. Needs no file or server, so it can run on any worker."""

import time
from collections.abc import Callable, Sequence
from math import ceil

import numpy as np

from solver.calendar import solve as calendar
from solver.params import Effort
from solver.problem import Result
from solver.search.budget import Budget
from tasks.calendar.search.arrays import build_arrays, days_without_routes
from tasks.calendar.search.days import DayDraft, finish_days, needs_own_search
from tasks.calendar.search.shortfalls import list_shortfalls
from tasks.calendar.search.spacing import Days
from tasks.model.cycle import Cycle, CycleSolution
from tasks.model.plan import Route
from tasks.solve import compile_solver, require_solvable
from tasks.solve.lifts import Lift, list_lifts, near_together
from tasks.solve.start import routes_of
from tasks.travel.network import Travel

ALGORITHM = "capso-plus"
FINISH, FINISH_WITH_CREWS = 0.04, 0.5  # of a time limit, and of the progress
MOST_SITES = 7000  # in one search, whose legs are a full table


def compile_search() -> None:
    compile_solver(ALGORITHM)
    calendar.compile_kernels()


def search_cycle(
    cycle: Cycle, travel: Travel, threads: int = 1, on_progress: Callable[[float], None] = lambda share: None
) -> CycleSolution:
    """`travel` is that of `cycle.job`. `on_progress` gets the share done, and stops the search by raising."""
    options = cycle.job.config.solver
    require_solvable(cycle.job)
    compile_search()
    budget = Budget(0, Effort(options.seed, options.seconds, threads, on_progress))
    travel = {vehicle: network.offline for vehicle, network in travel.items()}
    wanted = {site for site, demand in enumerate(cycle.demands) if demand.allowed_days and demand.visits != 0}
    lifts = [lift for lift in list_lifts(cycle.job, travel)[0] if lift.visit.place in wanted]
    share = 1 - (FINISH_WITH_CREWS if needs_own_search(cycle) else FINISH)
    days_of: dict[int, Days] = {}
    routes: list[list[Route]] = [[] for _ in cycle.dates]
    for part in _parts(cycle, lifts):
        its_share = len(part) / len(lifts)
        its_days, its_routes = _search(cycle, travel, part, its_share, budget.effort_for(share * its_share))
        days_of |= its_days
        routes = [[*others, *its] for others, its in zip(routes, its_routes, strict=True)]
    days_of |= {site: days_without_routes(cycle, site) for site in wanted - set(days_of)}
    days = finish_days(cycle, travel, _drafts(cycle, days_of, routes), budget.effort_for(1))
    return CycleSolution(days, list_shortfalls(cycle, days_of))


def _parts(cycle: Cycle, lifts: list[Lift]) -> list[list[Lift]]:
    """Areas of equal size. Their trucks meet again when each day is finished."""
    ordered, count = near_together(cycle.job, lifts) if lifts else [], ceil(len(lifts) / MOST_SITES)
    return [ordered[len(lifts) * part // count : len(lifts) * (part + 1) // count] for part in range(count)]


def _search(
    cycle: Cycle, travel: Travel, lifts: Sequence[Lift], fleet_share: float, effort: Effort
) -> tuple[dict[int, Days], list[tuple[Route, ...]]]:
    """The days of each site, and the routes of each day."""
    began = time.perf_counter()
    problem, rules = build_arrays(cycle, travel, lifts)
    for field in ("count", "min_count"):
        problem.trucks[field] = np.ceil(problem.trucks[field] * fleet_share)
    seconds = effort.seconds and max(0, effort.seconds - (time.perf_counter() - began))
    result = calendar.search(problem, rules, effort._replace(seconds=seconds, work=None))
    days = (tuple(np.flatnonzero(gaps).tolist()) for gaps in result.gaps)
    routes = [routes_of(cycle.job, lifts, Result(its, 0)) for its in result.routes]
    return dict(zip((lift.visit.place for lift in lifts), days, strict=True)), routes


def _drafts(cycle: Cycle, days_of: dict[int, Days], routes: Sequence[Sequence[Route]]) -> list[DayDraft]:
    tonnes: list[dict[int, float]] = [{} for _ in cycle.dates]
    for site, days in days_of.items():
        for day, lift_t in cycle.lift_tonnes(site, days).items():
            tonnes[day][site] = lift_t
    return [DayDraft(day, tonnes[day], routes[day]) for day in range(len(cycle.dates)) if tonnes[day]]
