"""The search from end to end: build a plan, scout, try other fleets, fly the swarm, and polish."""

from collections.abc import Sequence
from math import inf, sqrt
from typing import NamedTuple

import numpy as np

from solver.plus.budget import Budget
from solver.plus.crew import Course, Crew, Landing
from solver.plus.fleets import cut_to, fleets_to_try
from solver.plus.particle import Terms
from solver.plus.parts import count_parts, fly_in_parts
from solver.plus.snapshot import Snapshot, rank, tours_of
from solver.plus.swarm import fly_as_swarm
from solver.plus.tally import Fleet, fleet_of, rough_cost, scale_of, shortfall
from solver.problem import Tour

Heat = tuple[float, float]  # first and last temperature, in units of the driving cost per site

SHORT_HEAT: Heat = (0.5, 0.02)
POLISH_HEAT: Heat = (0.02, 0.0025)
# Shares of the budget.
SHORT_FLIGHT = 0.04
SHORT_TRIALS = 0.3
LONG_TRIAL = 0.45
ALL_TRIALS = 0.7
POLISH = 0.03

NEAR_MISS = 0.03  # a shortfall that a longer flight may well make good
WORK_PER_PARTICLE = 8000  # for each pair of sites


class Trial(NamedTuple):
    fleet: Fleet
    tours: Sequence[Tour]  # to start from


class Campaign:
    def __init__(self, crew: Crew, budget: Budget) -> None:
        self.crew, self.budget, self.problem = crew, budget, crew.problem
        self.all_trucks = self.problem.trucks["count"].astype(np.int64)
        self.strict = Terms(self.all_trucks)
        (builder,) = crew.particles(1)
        builder.set_terms(self.strict)
        builder.begin(())
        self.best = builder.best
        self.scale = scale_of(self.problem, self._best_tours)

    def run(self) -> Snapshot:
        self._scout()
        if not self._serves_all:
            self._fly(self._best_tours, [self.strict], 1, self._main_heat)
            return self.best
        if self.crew.design.fleet_trials:
            self._try_fleets()
        self._fly(self._best_tours, self._swarm_terms(), 1 - POLISH - self.budget.spent, self._main_heat)
        self._fly(self._best_tours, [self.strict], 1, POLISH_HEAT)
        return self.best

    @property
    def _best_tours(self) -> Sequence[Tour]:
        return tours_of(self.best)

    @property
    def _serves_all(self) -> bool:
        return bool(self.best.score.waiting_worth == 0)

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
        landing = self._fly(self._best_tours, [Terms(self.all_trucks, self.scale)], SHORT_FLIGHT, SHORT_HEAT)
        self.scale = scale_of(self.problem, landing.tours)
        if not self._serves_all and shortfall(self.problem, landing.tours) < 2 * NEAR_MISS:
            terms = Terms(self.all_trucks, self.scale, paid=True)
            self._fly(landing.tours, [terms], LONG_TRIAL, self._main_heat, good_enough=inf)

    def _try_fleets(self) -> None:
        """Short trials while there are fleets and time for them, then a long one of the likeliest near miss."""
        tried: set[bytes] = set()
        misses: list[Trial] = []
        while self.budget.spent < ALL_TRIALS - SHORT_FLIGHT:
            tours = self._best_tours
            tried.add(fleet_of(self.problem, tours).tobytes())
            fleet = next((fleet for fleet in fleets_to_try(self.problem, tours) if fleet.tobytes() not in tried), None)
            misses = sorted((miss for miss in misses if self._promise(miss) > 0), key=self._promise)
            if fleet is not None and self.budget.spent < SHORT_TRIALS:
                tried.add(fleet.tobytes())
                misses += self._try(Trial(fleet, cut_to(self.problem, tours, fleet)), SHORT_FLIGHT)
            elif misses:
                self._try(misses.pop(), min(LONG_TRIAL, ALL_TRIALS - self.budget.spent))
            else:
                return

    def _try(self, trial: Trial, share: float) -> list[Trial]:
        """Where the trial ended, if it found no plan that serves every site."""
        fewer = fleet_of(self.problem, self._best_tours) - trial.fleet
        # Only a leaner fleet has proved itself as soon as it is cheaper at all.
        enough = self.best.score.cost if fewer @ self.problem.trucks["fixed_cost"] > 0 else -inf
        landing = self._fly(trial.tours, [Terms(trial.fleet, self.scale, paid=True)], share, SHORT_HEAT, enough)
        return [Trial(trial.fleet, landing.tours)] if landing.best.score.waiting_worth > 0 else []

    def _promise(self, miss: Trial) -> float:
        """What it would save, times a guess at its chance."""
        saving = rough_cost(self.problem, self._best_tours) - rough_cost(self.problem, miss.tours)
        return saving * max(0, 1 - shortfall(self.problem, miss.tours) / NEAR_MISS)

    def _swarm_terms(self) -> list[Terms]:
        """Most particles hold to the dear trucks that won the trials: one opened in the heat would never close."""
        size = int(np.clip(self._work_per_pair / WORK_PER_PARTICLE, 1, self.crew.design.largest_swarm))
        dear = self.problem.trucks["fixed_cost"] > self.scale.per_site
        held = Terms(np.where(dear, fleet_of(self.problem, self._best_tours), self.all_trucks), self.scale, paid=dear)
        terms = [Terms(self.all_trucks, self.scale) if number % 4 == 3 else held for number in range(size)]
        # With work to spare, many short squeezes find more ways to pack the shifts than one slow one.
        return [its._replace(is_patient=size == 1) for its in terms]

    def _fly(
        self, tours: Sequence[Tour], terms: Sequence[Terms], share: float, heat: Heat, good_enough: float = -inf
    ) -> Landing:
        course = Course(share, heat[0] * self.scale.per_site, heat[1] * self.scale.per_site, good_enough)
        if count_parts(self.problem, tours) > 1:
            landing = fly_in_parts(self.crew, self.budget, tours, terms[0], course)
        else:
            landing = fly_as_swarm(self.crew, self.budget, tours, terms, course)
        self.best = min(self.best, landing.best, key=rank)
        return landing
