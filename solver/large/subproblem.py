"""Some shifts of a large plan as a problem of their own, in which only the sites of one region are free to move."""

from collections.abc import Sequence
from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.fleet.statistics import Fleet
from solver.large.plan import Shift
from solver.params import Params
from solver.problem import Problem, Route
from solver.search.chain import Terms
from solver.search.chains import Chains
from solver.search.cut import Cut
from solver.search.goal import Sites, sites_on, whole_goal
from solver.solution.routes import NONE, first_depot


class Allowance(NamedTuple):
    """The trucks that a subproblem may use, so that those which are searched side by side keep the plan's limits."""

    quota: Fleet
    min_count: Fleet
    idle: Sequence[int] = ()  # named trucks that have no route


class Region(NamedTuple):
    numbers: Sequence[int]  # of the plan's shifts, where the routes are theirs
    routes: Sequence[Route]
    in_runs: Sites  # each stays behind the site before it, if that is one of them too
    unassigned: Sites = np.empty(0, np.int64)


class Subproblem:
    """Cheap to make. The work is done by the thread that first asks for `chains`."""

    def __init__(self, whole: Problem, region: Region, allowance: Allowance, params: Params, seed: int) -> None:
        self.region, self.allowance = region, allowance
        self._whole, self._params, self.seed = whole, params, seed

    @cached_property
    def chains(self) -> Chains:
        problem = self._cut.with_inner_legs()
        types = problem.trucks[: problem.types]
        types["count"], types["min_count"] = self.allowance.quota, self.allowance.min_count
        return Chains(problem, self._params, self.seed)

    @cached_property
    def routes(self) -> list[Route]:
        return [self._cut.inward(route) for route in self.region.routes]

    @cached_property
    def is_run(self) -> NDArray[np.bool_]:
        """By place: whether it stands for several sites."""
        return self.chains.problem.places["lifts"] > self._whole.places["lifts"][self._cut.firsts]

    def shifts(self, routes: Sequence[Route]) -> list[Shift]:
        """These routes of the subproblem as shifts of the plan, without the sites that make them break a rule."""
        problem, (chain,) = self.chains.problem, self.chains.take(1)
        goal = whole_goal(problem)
        chain.set_terms(Terms(goal._replace(min_count=0 * goal.min_count), self.allowance.quota))
        chain.begin(routes, sites_on(problem, routes))
        solution = chain.engine.solution
        days = solution.shifts[first_depot(problem) : solution.totals.depots_end]
        days = days[days["truck"] != NONE]
        trucks = problem.trucks[days["truck"]]
        costs = days["running_cost"] + trucks["fixed_cost"] + (0 if chain.best.score.cost < inf else inf)
        limits = ("seconds", "longest_s"), ("km", "max_km"), ("tonnes", "max_day_t"), ("lifts", "max_stops")
        fullness = np.max([days[used] / trucks[limit] for used, limit in limits], axis=0)
        figures = zip(costs.tolist(), days["seconds"].tolist(), fullness.tolist(), strict=True)
        outer = map(self._cut.outward, chain.routes)
        return [Shift(route, self._sites(route), *its) for route, its in zip(outer, figures, strict=True)]

    def _sites(self, route: Route) -> Sites:
        places = np.array(route.places)
        return places[places < self._whole.sites]

    @cached_property
    def _cut(self) -> Cut:
        """Runs are numbered in the order of the whole's sites, which keeps neighbours close in memory."""
        whole, (_, routes, in_runs, unassigned) = self._whole, self.region
        stops = np.concatenate([np.array([place for route in routes for place in route.places], np.int64), unassigned])
        may_join, streams = np.isin(stops, in_runs), whole.places["streams"][stops]
        joins = np.append(False, may_join[1:] & may_join[:-1] & (streams[1:] == streams[:-1]))
        sites, begins = stops[stops < whole.sites], ~joins[stops < whole.sites]
        order = np.argsort(sites[begins][np.cumsum(begins) - 1], kind="stable")
        named = sorted({*self.allowance.idle, *(route.truck for route in routes if route.truck >= whole.types)})
        turned = frozenset().union(*(route.reversed for route in routes))
        return Cut(whole, sites[order], np.flatnonzero(begins[order]), named, turned)
