"""The best plan so far, and the runs of annealing that try to beat it."""

from collections.abc import Sequence
from math import inf, sqrt

import numpy as np

from solver.fleet.statistics import fleet_of, scale_of
from solver.problem import Route, without_empty_trips
from solver.search.budget import Budget
from solver.search.chain import Terms
from solver.search.chains import Chains, Outcome, Run
from solver.search.goal import Goal
from solver.search.swarm import run_swarm
from solver.solution.snapshot import rank, routes_in

Heat = tuple[float, float]  # first and last temperature, in units of the driving cost per site

SHORT_HEAT: Heat = (0.5, 0.02)
SHORT_RUN = 0.04  # of the budget
WORK_TO_FILL_TRUCKS = 2000  # per site


class Incumbent:
    def __init__(self, chains: Chains, budget: Budget, goal: Goal, start: Sequence[Route]) -> None:
        self.chains, self.budget, self.problem = chains, budget, chains.problem
        self.aim_at(goal, start)
        self.scale = scale_of(self.problem, self.routes)

    def aim_at(self, goal: Goal, routes: Sequence[Route] | None = None) -> None:
        """Make the routes valid and insert what fits of the goal's sites. That is the plan to beat from now on."""
        (builder,), self.goal = self.chains.take(1), goal
        builder.set_terms(self.strict)
        given = self.routes if routes is None else routes
        tidy = [without_empty_trips(self.problem, route) for route in given]
        builder.begin([route for route in tidy if route.places], goal.sites)
        if builder.engine.solution.totals.missing_trucks:
            # A truck for which no work is found even so is not asked for again, or no plan would be valid.
            builder.run(0, 0, WORK_TO_FILL_TRUCKS * self.problem.sites)
            built = builder.routes
            self.goal = goal._replace(min_count=np.minimum(goal.min_count, fleet_of(self.problem, built)))
            builder.set_terms(self.strict)
            builder.begin(built, goal.sites)
        self.best = builder.best

    def run(
        self, routes: Sequence[Route], terms: Sequence[Terms], share: float, heat: Heat, good_enough: float = -inf
    ) -> Outcome:
        """Anneal from the routes, with one chain for each of the terms."""
        run = Run(share, heat[0] * self.scale.per_site, heat[1] * self.scale.per_site, good_enough)
        outcome = run_swarm(self.chains, self.budget, routes, terms, run)
        self.best = min(self.best, outcome.best, key=rank)
        return outcome

    @property
    def routes(self) -> Sequence[Route]:
        return routes_in(self.best)

    @property
    def is_valid(self) -> bool:
        """False only if fixed stops break a rule."""
        return bool(self.best.score.cost < inf)

    @property
    def serves_all(self) -> bool:
        return bool(self.best.score.unassigned_worth == 0)

    @property
    def strict(self) -> Terms:
        """All trucks, and no limit may be passed."""
        return Terms(self.goal, self.problem.trucks["count"][: self.problem.types].astype(np.int64))

    @property
    def penalised(self) -> Terms:
        return self.strict._replace(scale=self.scale)

    @property
    def main_heat(self) -> Heat:
        """The more work there is for each pair of sites, the hotter a run can start and still cool in time."""
        hot = float(np.clip(0.125 * self.work_per_pair**0.27, 0.3, 2.5))
        return hot, 0.015 * sqrt(hot / 0.7)

    @property
    def work_per_pair(self) -> float:
        return self.budget.work / self.problem.sites**2
