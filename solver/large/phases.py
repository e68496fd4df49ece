"""The search of a large plan from end to end."""

from collections.abc import Sequence
from functools import partial
from math import inf

import numpy as np

from solver.large.construction import Builder
from solver.large.improvement import Improver
from solver.large.lanes import Found, Lanes, Task
from solver.large.plan import LargePlan
from solver.large.subproblem import Subproblem
from solver.params import Effort, Params
from solver.problem import Problem, Result, Route
from solver.search.balance import balance
from solver.search.budget import Budget
from solver.solution.snapshot import routes_in

SPREAD_WITHIN = 0.7  # of the spread, for one subproblem, since the others settle at other lengths
BALANCING_WORK = 12_000_000  # for a subproblem of any size: the price of a long shift takes so long to rise


def search_large(problem: Problem, effort: Effort, params: Params, start: Sequence[Route], heat: float) -> Result:
    """`heat` is a share of the usual first temperature."""
    lanes = Lanes(problem, effort, params, Budget(problem.sites, effort))
    builder, plan = Builder(lanes), lanes.plan
    builder.build(start)
    if plan.result().cost < inf:
        Improver(lanes, builder, heat).run()
        for level in _levels_left_out(plan):
            builder.serve(plan.priorities >= level, 0)
    return plan.result()


def balance_large(
    problem: Problem, effort: Effort, params: Params, routes: Sequence[Route], max_spread_s: float
) -> Result:
    """Each subproblem has the shortest and the longest shift, and the neighbours of one of them."""
    lanes = Lanes(problem, effort, params, Budget(problem.sites, effort))
    plan, regions = lanes.plan, lanes.regions
    Builder(lanes).admit(routes)

    def search(subproblem: Subproblem, before_s: list[float]) -> Found:
        budget = Budget(0, Effort(work=BALANCING_WORK))
        evened = balance(subproblem.chains, budget, subproblem.routes, SPREAD_WITHIN * max_spread_s)
        shifts = subproblem.shifts(routes_in(evened))
        is_better = shifts and np.std([shift.seconds for shift in shifts]) < np.std(before_s)
        return Found(shifts if is_better else None, round(budget.spent * budget.work))

    def draw() -> Task | None:
        free = sorted(filter(regions.is_free, plan.shifts), key=lambda number: plan.shifts[number].seconds)
        ends = [plan.shifts[number] for number in free[:1] + free[-1:]]
        if lanes.budget.spent >= 1 or not ends or ends[1].seconds - ends[0].seconds <= max_spread_s:
            return None
        centre = int(lanes.draws.choice(ends[lanes.draws.integers(2)].sites))
        region = regions.of_shifts(list(dict.fromkeys([free[0], free[-1], *regions.around(centre).numbers])))
        return Task(region, partial(search, before_s=[plan.shifts[number].seconds for number in region.numbers]))

    lanes.run(draw)
    return plan.result()


def _levels_left_out(plan: LargePlan) -> list[int]:
    """The highest priority, and then all at once."""
    levels = plan.priorities[plan.is_unassigned]
    return sorted({int(levels.max()), int(levels.min())}, reverse=True) if len(levels) else []
