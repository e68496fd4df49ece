"""Search subproblems side by side, and put what they find into the plan."""

from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import NamedTuple

import numpy as np

from solver.fleet.statistics import fleet_of
from solver.large.plan import LargePlan, Shift, sites_of
from solver.large.regions import Regions
from solver.large.subproblem import Allowance, Region, Subproblem
from solver.params import Effort, Params
from solver.problem import Problem
from solver.search.budget import Budget

WORK_PER_STRETCH, SIZE_WITH_TWINS = (300_000, 900_000), (0.5, 1.3)  # from little work to much; times the usual size
SIZES_PER_LANE, MOST_LANES = 5, 8  # at a counted effort
WORK_TO_CUT = 2000  # for each free site: what drawing a subproblem takes, in the units of the search
IDLE_TRUCKS = 8  # named trucks that a subproblem is offered


class Found(NamedTuple):
    shifts: list[Shift] | None  # None leaves the plan as it is
    work: int
    then: Callable[[], None] = lambda: None  # called in the order in which the plan is changed


class Task(NamedTuple):
    region: Region
    search: Callable[[Subproblem], Found]
    wanted: float = 0  # the share of the trucks that the plan is short of, which this one should send out


def count_lanes(problem: Problem, effort: Effort, params: Params) -> int:
    if effort.seconds is not None:
        return effort.threads
    return int(np.clip(problem.sites // (SIZES_PER_LANE * params.subproblem_sites), 2, MOST_LANES))


def _subproblem_size(problem: Problem, params: Params, work: int) -> int:
    """Twins make a table of legs slow to build, but their long trips gain from large subproblems if there is time."""
    with_twins = (problem.places["twin"][: problem.sites] > 0).mean()
    factor = np.interp(work / problem.sites, WORK_PER_STRETCH, SIZE_WITH_TWINS)
    return round(params.subproblem_sites * float(1 + with_twins * (factor - 1)))


class Lanes:
    """At a counted effort, the lanes depend on the size alone and end in their turn, so that threads change nothing."""

    def __init__(self, problem: Problem, effort: Effort, params: Params, budget: Budget) -> None:
        self.plan, self.params, self.budget = LargePlan(problem), params, budget
        self.draws = np.random.default_rng(effort.seed)
        self._threads, self._in_turn = effort.threads, not budget.is_timed
        self.count = count_lanes(problem, effort, params)
        self.regions = Regions(self.plan, _subproblem_size(problem, params, budget.work_of_all), self.draws)
        self._running: dict[Future[Found], Subproblem] = {}

    def run(self, draw: Callable[[], Task | None], on_change: Callable[[], None] = lambda: None) -> None:
        """Until nothing more is drawn while no lane is busy."""
        with ThreadPoolExecutor(self._threads) as threads:
            while True:
                while len(self._running) < self.count and (task := draw()):
                    subproblem = self._take(task)
                    self._running[threads.submit(task.search, subproblem)] = subproblem
                if not self._running:
                    return
                ended = self._running if self._in_turn else wait(self._running, return_when=FIRST_COMPLETED).done
                future = next(iter(ended))
                self._give_back(self._running.pop(future), future.result())
                on_change()

    def _take(self, task: Task) -> Subproblem:
        allowance = self._allowance(task)
        self.regions.is_taken[self.regions.sites_in(task.region)] = True
        return Subproblem(self.plan.problem, task.region, allowance, self.params, int(self.draws.integers(2**62)))

    def _give_back(self, subproblem: Subproblem, found: Found) -> None:
        plan, region = self.plan, subproblem.region
        sites = self.regions.sites_in(region)
        self.regions.is_taken[sites] = False
        if found.shifts is not None:
            left_out = np.setdiff1d(sites, sites_of(found.shifts), assume_unique=True)
            if not len(left_out) or plan.shortage(left_out) <= plan.shortage(sites[plan.is_unassigned[sites]]):
                plan.replace(region.numbers, found.shifts)
        found.then()
        self.budget.spend(found.work + WORK_TO_CUT * (len(sites) - len(region.in_runs)))

    def _allowance(self, task: Task) -> Allowance:
        """Its own trucks, and a share of those that may still go out. Of its own, those may stay home that can."""
        plan, problem = self.plan, self.plan.problem
        own = fleet_of(problem, task.region.routes)
        if task.region.routes and not task.region.numbers:
            return Allowance(own, 0 * own)
        spare, surplus = problem.trucks["count"][: problem.types] - plan.fleet, -plan.missing
        for other in self._running.values():
            its_own = fleet_of(problem, other.region.routes)
            spare, surplus = spare - (other.allowance.quota - its_own), surplus - (its_own - other.allowance.min_count)
        spare = -(-spare // (self.count - len(self._running)))
        wanted = np.minimum(np.ceil(task.wanted * -surplus.clip(max=0)).astype(np.int64), spare)
        return Allowance(own + spare, (own - surplus.clip(0)).clip(0) + wanted, self._idle_trucks(task.region))

    def _idle_trucks(self, region: Region) -> list[int]:
        """First those to which sites of the region are pinned, and then those whose usual sites they are."""
        problem, is_idle = self.plan.problem, self.plan.trucks_used == 0
        is_idle[: problem.types] = False
        for other in self._running.values():
            is_idle[list(other.allowance.idle)] = False
        if not len(idle := np.flatnonzero(is_idle)):
            return []
        sites = self.regions.sites_in(region)
        own, of_type = (problem.access[np.ix_(rows, sites)] for rows in (idle, problem.trucks["type"][idle]))
        pinned = (own["allowed"] & ~of_type["allowed"]).sum(axis=1)
        saved = (of_type["change_cost"] - own["change_cost"]).sum(axis=1)
        return idle[np.lexsort([self.draws.random(len(idle)), -saved, -pinned])[:IDLE_TRUCKS]].tolist()
