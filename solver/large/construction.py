"""Build a large plan: take in the routes that are given, and then serve the other sites region by region."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from solver.large.lanes import Found, Lanes, Task
from solver.large.packing import packed
from solver.large.plan import sites_of
from solver.large.regions import Mask
from solver.large.savings import savings_trips, suits_savings
from solver.large.subproblem import Region, Subproblem
from solver.params import Effort
from solver.problem import Route, without_empty_trips
from solver.search.budget import Budget
from solver.search.goal import fixed_sites
from solver.search.phases import run_phases
from solver.solution.snapshot import routes_in
from solver.travel import haul_km

BUILDING = 0.2  # of the budget, if no site has a route
HURRY_FROM = 0.5  # of the budget: after it, sites are only inserted
MOST_PASSES = 3
MOST_STAGES = 4
TRIES_FOR_TRUCKS = 3  # regions in a row that find no work for a truck that must go out


class Builder:
    def __init__(self, lanes: Lanes) -> None:
        self._lanes, self._plan, self._problem = lanes, lanes.plan, lanes.plan.problem
        self._haul_km = haul_km(self._problem)
        self.is_hard = np.zeros(self._problem.sites, np.bool_)  # left out although a truck for it stood idle

    def build(self, start: Sequence[Route]) -> None:
        problem, plan = self._problem, self._plan
        if not start and suits_savings(problem):
            start = packed(problem, savings_trips(problem))
        self.admit(start)
        self.serve(plan.is_unassigned, BUILDING)
        served = plan.priorities[~plan.is_unassigned]
        if len(served) and (plan.priorities[self.waiting] > served.min()).any():
            self._serve_by_priority()
        self.send_out_missing_trucks()

    @property
    def waiting(self) -> Mask:
        """The sites that are left out for want of trucks, of the highest priority that has any."""
        priorities, waiting = self._plan.priorities, self._plan.is_unassigned & ~self.is_hard
        return waiting & (priorities == priorities[waiting].max()) if waiting.any() else waiting

    def admit(self, routes: Sequence[Route]) -> None:
        """Each loses the sites that make it break a rule."""
        groups: list[list[Route]] = []
        room = 0
        for route in routes:
            if places := without_empty_trips(self._problem, route).places:
                if len(places) > room:
                    groups.append([])
                    room = self._lanes.regions.size // 2
                groups[-1].append(route._replace(places=places))
                room -= len(places)
        tasks = (Task(self._lanes.regions.of_routes(group), _as_they_are) for group in groups)
        self._lanes.run(lambda: next(tasks, None))

    def serve(self, sites: Mask, share: float) -> None:
        """Offer each of these until it has a route, or a few times. `share` is the budget's for all of the plan's."""
        lanes, plan = self._lanes, self._plan
        for _ in range(MOST_PASSES):
            due = sites & plan.is_unassigned
            before = due.sum()
            lanes.run(partial(self._draw, due, share))
            sites = sites & plan.is_unassigned & ~self.is_hard
            if sites.sum() in (0, before):
                return

    def task(self, region: Region, work: int, wanted: float = 0) -> Task:
        """A search of the region from end to end, as of a small plan."""

        def search(subproblem: Subproblem) -> Found:
            chains, budget = subproblem.chains, Budget(0, Effort(work=max(work, 1)))
            shifts = subproblem.shifts(routes_in(run_phases(chains, budget, subproblem.routes)))
            left_out = np.setdiff1d(region.unassigned, sites_of(shifts))
            trucks, types = [shift.route.truck for shift in shifts], self._problem.types
            is_idle = np.bincount(self._problem.trucks["type"][trucks], minlength=types) < subproblem.allowance.quota
            is_hard = self._problem.access["allowed"][np.ix_(np.flatnonzero(is_idle), left_out)].any(axis=0)
            return Found(shifts, work, lambda: self.is_hard.put(left_out[is_hard], True))

        return Task(region, search, wanted)

    def send_out_missing_trucks(self) -> None:
        lanes, plan, failures = self._lanes, self._plan, 0
        share = min(1, 2 * lanes.regions.size / self._problem.sites)
        while failures < TRIES_FOR_TRUCKS and (missing := plan.missing.clip(0)).any():
            may_serve = self._problem.access["allowed"][np.flatnonzero(missing), : self._problem.sites].any(axis=0)
            if (centre := lanes.regions.least_searched(may_serve & ~plan.is_unassigned)) is None:
                return
            tasks = iter([self.task(lanes.regions.around(centre), 0, share)])
            lanes.run(partial(next, tasks, None))
            failures = failures + 1 if plan.missing.clip(0).sum() == missing.sum() else 0

    def _draw(self, due: Mask, share: float) -> Task | None:
        """The farthest from a station go first, so that the trips that are not full are short ones."""
        lanes, ready = self._lanes, due & ~self._lanes.regions.is_taken
        if not ready.any():
            return None
        region = lanes.regions.around(int(np.where(ready, self._haul_km, -1).argmax()), due)
        due[region.unassigned] = False
        work = share * lanes.budget.work_of_all * len(region.unassigned) / self._problem.sites
        return self.task(region, round(work) if lanes.budget.spent < HURRY_FROM else 0)

    def _serve_by_priority(self) -> None:
        """The fleet is too small: begin again from the top. Named trucks keep those of their sites."""
        plan, problem = self._plan, self._problem
        levels = np.unique(plan.priorities)
        if len(levels) > MOST_STAGES:
            levels = np.unique(np.quantile(plan.priorities, np.arange(MOST_STAGES) / MOST_STAGES, method="lower"))
        named = [shift.route for shift in plan.shifts.values() if shift.route.truck >= problem.types]
        is_kept = np.append(plan.priorities >= levels[-1], np.ones(len(problem.places) - problem.sites, np.bool_))
        is_kept[fixed_sites(problem, named)] = True
        plan.replace(list(plan.shifts), ())
        self.admit([route._replace(places=tuple(p for p in route.places if is_kept[p])) for route in named])
        for level in levels[::-1]:
            self.serve(plan.priorities >= level, BUILDING / 2)
            if (plan.priorities[self.waiting] >= level).any():
                return


def _as_they_are(subproblem: Subproblem) -> Found:
    return Found(subproblem.shifts(subproblem.routes), 0)
