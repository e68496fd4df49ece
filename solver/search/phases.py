"""The search from end to end: build a plan, scout, try other fleets, fly the swarm, and polish."""

from collections.abc import Sequence
from math import inf, sqrt
from typing import NamedTuple

import numpy as np

from solver.fleet.candidates import cut_to, fleets_to_try
from solver.fleet.statistics import Fleet, fleet_of, rough_cost, scale_of, shortfall
from solver.problem import Route
from solver.search.budget import Budget
from solver.search.chain import Terms
from solver.search.chains import Chains, Outcome, Run
from solver.search.decomposition import count_parts, run_decomposed
from solver.search.swarm import run_swarm
from solver.solution.snapshot import Snapshot, rank, routes_in

Heat = tuple[float, float]  # first and last temperature, in units of the driving cost per site

SHORT_HEAT: Heat = (0.5, 0.02)
POLISH_HEAT: Heat = (0.02, 0.0025)
# Shares of the budget.
SHORT_RUN = 0.04
SHORT_TRIALS = 0.3
LONG_TRIAL = 0.45
ALL_TRIALS = 0.7
POLISH = 0.03

NEAR_MISS = 0.03  # a shortfall that a longer run may well make good
WORK_PER_CHAIN = 8000  # for each pair of sites


class Trial(NamedTuple):
    fleet: Fleet
    routes: Sequence[Route]  # to start from


class Phases:
    def __init__(self, chains: Chains, budget: Budget) -> None:
        self.chains, self.budget, self.problem = chains, budget, chains.problem
        self.all_trucks = self.problem.trucks["count"].astype(np.int64)
        self.strict = Terms(self.all_trucks)
        (builder,) = chains.take(1)
        builder.set_terms(self.strict)
        builder.begin(())
        self.best = builder.best
        self.scale = scale_of(self.problem, self._best_routes)

    def run(self) -> Snapshot:
        self._scout()
        if not self._serves_all:
            self._run(self._best_routes, [self.strict], 1, self._main_heat)
            return self.best
        if self.chains.params.fleet_trials:
            self._try_fleets()
        self._run(self._best_routes, self._swarm_terms(), 1 - POLISH - self.budget.spent, self._main_heat)
        self._run(self._best_routes, [self.strict], 1, POLISH_HEAT)
        return self.best

    @property
    def _best_routes(self) -> Sequence[Route]:
        return routes_in(self.best)

    @property
    def _serves_all(self) -> bool:
        return bool(self.best.score.unassigned_worth == 0)

    @property
    def _main_heat(self) -> Heat:
        """The more work there is for each pair of sites, the further a plan can melt and still set in time."""
        hot = float(np.clip(0.125 * self._work_per_pair**0.27, 0.3, 2.5))
        return hot, 0.015 * sqrt(hot / 0.7)

    @property
    def _work_per_pair(self) -> float:
        return self.budget.work / self.problem.sites**2

    def _scout(self) -> None:
        """A first rough optimum shows what driving costs here, and whether the fleet suffices."""
        outcome = self._run(self._best_routes, [Terms(self.all_trucks, self.scale)], SHORT_RUN, SHORT_HEAT)
        self.scale = scale_of(self.problem, outcome.routes)
        if not self._serves_all and shortfall(self.problem, outcome.routes) < 2 * NEAR_MISS:
            terms = Terms(self.all_trucks, self.scale, paid=True)
            self._run(outcome.routes, [terms], LONG_TRIAL, self._main_heat, good_enough=inf)

    def _try_fleets(self) -> None:
        """Short trials while there are fleets and time for them, then a long one of the likeliest near miss."""
        tried: set[bytes] = set()
        misses: list[Trial] = []
        while self.budget.spent < ALL_TRIALS - SHORT_RUN:
            routes = self._best_routes
            tried.add(fleet_of(self.problem, routes).tobytes())
            fleet = next((fleet for fleet in fleets_to_try(self.problem, routes) if fleet.tobytes() not in tried), None)
            misses = sorted((miss for miss in misses if self._promise(miss) > 0), key=self._promise)
            if fleet is not None and self.budget.spent < SHORT_TRIALS:
                tried.add(fleet.tobytes())
                misses += self._try(Trial(fleet, cut_to(self.problem, routes, fleet)), SHORT_RUN)
            elif misses:
                self._try(misses.pop(), min(LONG_TRIAL, ALL_TRIALS - self.budget.spent))
            else:
                return

    def _try(self, trial: Trial, share: float) -> list[Trial]:
        """Where the trial ended, if it found no plan that serves every site."""
        fewer = fleet_of(self.problem, self._best_routes) - trial.fleet
        # Only a leaner fleet has proved itself as soon as it is cheaper at all.
        enough = self.best.score.cost if fewer @ self.problem.trucks["fixed_cost"] > 0 else -inf
        outcome = self._run(trial.routes, [Terms(trial.fleet, self.scale, paid=True)], share, SHORT_HEAT, enough)
        return [Trial(trial.fleet, outcome.routes)] if outcome.best.score.unassigned_worth > 0 else []

    def _promise(self, miss: Trial) -> float:
        """What it would save, times a guess at its chance."""
        saving = rough_cost(self.problem, self._best_routes) - rough_cost(self.problem, miss.routes)
        return saving * max(0, 1 - shortfall(self.problem, miss.routes) / NEAR_MISS)

    def _swarm_terms(self) -> list[Terms]:
        """Most chains hold to the dear trucks that won the trials: one opened in the heat would never close."""
        size = int(np.clip(self._work_per_pair / WORK_PER_CHAIN, 1, self.chains.params.largest_swarm))
        dear = self.problem.trucks["fixed_cost"] > self.scale.per_site
        held = Terms(np.where(dear, fleet_of(self.problem, self._best_routes), self.all_trucks), self.scale, paid=dear)
        terms = [Terms(self.all_trucks, self.scale) if number % 4 == 3 else held for number in range(size)]
        # With work to spare, many short squeezes find more ways to pack the shifts than one slow one.
        return [its._replace(is_patient=size == 1) for its in terms]

    def _run(
        self, routes: Sequence[Route], terms: Sequence[Terms], share: float, heat: Heat, good_enough: float = -inf
    ) -> Outcome:
        run = Run(share, heat[0] * self.scale.per_site, heat[1] * self.scale.per_site, good_enough)
        if count_parts(self.problem, routes) > 1:
            outcome = run_decomposed(self.chains, self.budget, routes, terms[0], run)
        else:
            outcome = run_swarm(self.chains, self.budget, routes, terms, run)
        self.best = min(self.best, outcome.best, key=rank)
        return outcome
