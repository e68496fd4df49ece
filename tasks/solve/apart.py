"""Start a pool's search from its districts' own plans, so that it does not end dearer than they would."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

from solver.params import Effort
from solver.problem import Result
from solver.search.budget import Budget, default_work
from tasks.cost import price_solution
from tasks.model.job import Job
from tasks.model.plan import Plan, Route, Solution, Start
from tasks.solve.lifts import Lift, near_together
from tasks.solve.outcome import shortage
from tasks.solve.start import routes_of
from tasks.travel.network import Travel

Search = Callable[[list[Lift], Start, Effort], Result]

# Shares of the pool's effort.
FIRST_APART, FIRST_TOGETHER = 0.04, 0.12
APART_IN_FULL = 0.85  # of the time that is left, under a time limit
LAST_TOGETHER = 0.15
LONGER_SEARCH_SAVES = 0.03  # of a short one's hours and running cost, at best


def search_pool(job: Job, travel: Travel, lifts: list[Lift], budget: Budget, search: Search) -> Result:
    """Two short searches show whether pooling clearly pays. If not, the districts get the effort of their own runs."""
    districts = _by_district(job, lifts)

    def apart(efforts: Sequence[Effort]) -> list[tuple[Route, ...]]:
        with ThreadPoolExecutor(efforts[0].threads) as threads:
            alone = (effort._replace(threads=1, lanes=1) for effort in efforts)
            results = threads.map(search, districts, [Start()] * len(districts), alone)
            return [routes_of(job, its, result) for its, result in zip(districts, results, strict=True)]

    def together(plans: Sequence[tuple[Route, ...]], effort: Effort) -> Result:
        return search(lifts, Start(sum(plans, ())), effort)

    first = apart(_shared_out(budget.effort_for(FIRST_APART), districts))
    pooled = together(first, budget.effort_for(FIRST_TOGETHER))
    if pooled.cost < sum(_cost_at_best(price_solution(job, travel, Solution(routes))) for routes in first):
        return together([routes_of(job, lifts, pooled)], budget.effort_for(1))
    efforts = _shared_out(budget.effort_for(APART_IN_FULL * (1 - FIRST_APART - FIRST_TOGETHER)), districts)
    in_full = apart(
        [effort._replace(work=default_work(len(its))) for effort, its in zip(efforts, districts, strict=True)]
    )
    from_full = together(in_full, budget.effort_for(LAST_TOGETHER))
    return min(from_full, pooled, key=lambda result: (shortage(job, lifts, result), result.cost))


def _by_district(job: Job, lifts: Sequence[Lift]) -> list[list[Lift]]:
    """And by stream. Each is in the order of its own run, and the largest comes first to keep the threads busy."""
    districts = defaultdict(list)
    for lift in sorted(lifts, key=lambda lift: (lift.visit.place, -lift.visit.tonnes)):
        site = job.sites[lift.visit.place]
        districts[job.district_of(site), job.stream_of(site)].append(lift)
    return sorted((near_together(job, its) for its in districts.values()), key=len, reverse=True)


def _shared_out(effort: Effort, districts: Sequence[list[Lift]]) -> list[Effort]:
    """By their sites. Progress stands still meanwhile, but is reported, since that is how a search is stopped."""
    sites, threads = sum(map(len, districts)), min(effort.threads, len(districts))
    return [
        effort._replace(
            seconds=effort.seconds and effort.seconds * min(1, threads * len(its) / sites),
            work=effort.work and math.ceil(effort.work * len(its) / sites),
            on_progress=lambda _: effort.on_progress(0),
        )
        for its in districts
    ]


def _cost_at_best(plan: Plan) -> float:
    """What a longer search might make of a district's plan: a little less driving, and the trucks that frees."""
    spare_h = sum(shift.vehicle.longest_h - (1 - LONGER_SEARCH_SAVES) * shift.hours for shift in plan.shifts)
    fixed_cost = 0.0
    for shift in sorted(plan.shifts, key=lambda shift: -shift.vehicle.fixed_cost):
        if spare_h >= shift.vehicle.longest_h:
            spare_h -= shift.vehicle.longest_h
        else:
            fixed_cost += shift.vehicle.fixed_cost
    return fixed_cost + (1 - LONGER_SEARCH_SAVES) * (plan.costs.total_cost - plan.costs.fixed_cost)
