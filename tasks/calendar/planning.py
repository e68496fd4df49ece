"""Search one plan's cycle, and price each of its days."""

import datetime as dt
from collections.abc import Callable, Mapping
from dataclasses import replace

from tasks.calendar.search import search_cycle
from tasks.cost import cost_solution
from tasks.model.cycle import Cycle, PlannedCycle
from tasks.model.job import Job
from tasks.model.plan import Plan, Solution
from tasks.solve import solve
from tasks.travel import measure_travel


def plan_cycle(
    cycle: Cycle,
    out_of_use: Mapping[dt.date, frozenset[str]],
    threads: int = 1,
    on_progress: Callable[[float], None] = lambda share: None,
) -> PlannedCycle:
    """A site that is out of use on one of its days keeps that day for the repeats, but is not in the day's plan."""
    found = search_cycle(cycle, measure_travel(cycle.job), threads, on_progress)
    days, plans = [list[int]() for _ in cycle.job.sites], []
    for job, solution in found.days:
        for site in cycle.place_indices(job)[: len(job.sites)]:
            days[site].append(cycle.dates.index(job.date))
        if sites := tuple(site for site in job.sites if site.id not in out_of_use.get(job.date, ())):
            # The search for days routes as capso-plus does, so only that algorithm can keep its routes.
            is_routed = len(sites) == len(job.sites) and job.config.solver.algorithm == "capso-plus"
            due = job if is_routed else replace(job, sites=sites)
            plans.append(_priced(due, solution if is_routed else None, len(found.days), threads, on_progress))
    reasons: dict[int, list[str]] = {}
    for site, reason in found.shortfalls:
        reasons.setdefault(site, []).append(reason)
    shortfalls = {site: "; ".join(its) for site, its in reasons.items()}
    return PlannedCycle(cycle, tuple(map(tuple, days)), tuple(plans), shortfalls)


def _priced(job: Job, solution: Solution | None, days: int, threads: int, on_progress: Callable[[float], None]) -> Plan:
    """Without a solution the day is solved alone, in its share of the cycle's seconds."""
    travel, options = measure_travel(job), job.config.solver
    if solution is None:
        share = options.model_copy(update={"seconds": options.seconds and options.seconds / days})
        hurried = replace(job, config=job.config.model_copy(update={"solver": share}))
        solution = solve(hurried, travel, threads, lambda share: on_progress(1))
    return cost_solution(job, travel, solution)
