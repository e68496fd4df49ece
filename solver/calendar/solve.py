"""Search for a calendar: one run, or the best of several where the effort is large for its size."""

from concurrent.futures import ThreadPoolExecutor
from functools import cache
from threading import Lock

import numpy as np

from solver.calendar.chain import CalendarChain
from solver.calendar.params import MUCH_WORK, params_for
from solver.calendar.rules import DAY_RULE, SITE_RULE, Result, Rules
from solver.calendar.run import Run
from solver.native.records import records
from solver.operators.neighbourhood import neighbourhood_of
from solver.params import Effort
from solver.problem import Problem
from solver.search.budget import WORK_PER_SECOND, Budget
from solver.warm_up import smallest_problem

MOST_RUNS = 64
LEAST_WORK_FOR_A_RUN = 2_000_000
LEAST_BUILDS_A_RUN = 40  # a run lasts at least so many times as long as building its first calendar

_compiling = Lock()


def default_work(rules: Rules) -> int:
    """Some 20 ms of one core for each lift, less where there are few, and at most about three minutes."""
    lifts = int(rules.sites["fewest_visits"].sum())
    return int(WORK_PER_SECOND * min(0.012 * lifts * min(1, lifts / 100), 75)) + 4_000_000


def search(problem: Problem, rules: Rules, effort: Effort) -> Result:
    """The problem's sites weigh what a usual lift does, and each has a day on which it may be lifted."""
    budget = Budget(problem.sites, effort._replace(work=effort.work or default_work(rules)))
    neighbourhood, lifts = neighbourhood_of(problem), int(rules.sites["fewest_visits"].sum())
    runs = int(np.clip(budget.work / max(MUCH_WORK * lifts**2, LEAST_WORK_FOR_A_RUN), 1, MOST_RUNS))
    results = []
    with ThreadPoolExecutor(effort.threads) as threads:
        for number in range(runs):
            before = budget.spent
            chain = CalendarChain(problem, rules, neighbourhood, (effort.seed, number))
            params = params_for(budget.work / runs / lifts**2 or 1, number)
            run = Run(chain, params, threads.map if effort.threads > 1 and runs == 1 else map)
            # Under a time limit, a slow or busy machine makes fewer runs. Building spends no counted work.
            share = max(1 / runs, LEAST_BUILDS_A_RUN * (budget.spent - before))
            is_last = number == runs - 1 or budget.spent + 1.5 * share > 1
            results.append(run.finish(budget.part(1 if is_last else share)))
            if is_last:
                break
    return min(results, key=lambda result: (result.unassigned_worth, result.cost))


def compile_kernels() -> None:
    with _compiling:
        _run_once()


@cache
def _run_once() -> None:
    problem, rules = smallest_problem(), Rules(records(1, SITE_RULE), records((1, 1), DAY_RULE), 0.0)
    CalendarChain(problem, rules, neighbourhood_of(problem), (0,)).move_between_days(0)
