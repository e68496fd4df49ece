"""One calendar under annealing: a chain of the daily search for each day, and the moves that join them."""

from collections.abc import Callable, Iterable, Sequence
from math import ceil

import numpy as np
from numpy.typing import NDArray

from solver.calendar.anneal import Sites, anneal
from solver.calendar.rules import Result, Rules
from solver.calendar.state import Day, new_calendar
from solver.fleet.statistics import Fleet
from solver.native.records import Record
from solver.native.rng import seeded
from solver.operators.neighbourhood import Neighbourhood
from solver.params import DEFAULT_PARAMS
from solver.problem import Problem, Route
from solver.search.chain import Chain, Terms
from solver.search.goal import whole_goal
from solver.solution.snapshot import routes_in, snapshot_of

Map = Callable[[Callable[[Chain], None], Sequence[Chain]], Iterable[None]]

NO_SITES = np.zeros(0, np.int64)


class CalendarChain:
    def __init__(self, problem: Problem, rules: Rules, neighbourhood: Neighbourhood, seed: Sequence[int]) -> None:
        self.problem, self.rules = problem._replace(trucks=problem.trucks.copy(), access=problem.access.copy()), rules
        self._capacities_t, self.margin_t = problem.access["capacity_t"], 0.0
        self.counts: Fleet = problem.trucks["count"][: problem.types].astype(np.int64)
        self.chains = [
            Chain(
                self.problem._replace(places=problem.places.copy()), neighbourhood, DEFAULT_PARAMS, seeded(*seed, day)
            )
            for day in range(1, rules.days.shape[1] + 1)
        ]
        self.days = range(len(self.chains))
        self._days = [Day(its.problem, *its.engine[:3], snapshot_of(problem)) for its in self.chains]
        self.calendar = new_calendar(rules, self._days, seeded(*seed, 0))
        self.floors = np.zeros((len(self.chains), problem.types), np.int64)  # by day and type: trucks that must go out
        self._goal = whole_goal(problem)._replace(min_count=np.zeros(problem.types, np.int64))
        self._unbeatable = snapshot_of(problem, unassigned_worth=-1)  # a day's own best is of no use to a calendar
        self._set_strict_terms()
        for chain in self.chains:
            chain.begin((), NO_SITES)

    def forbid_excess(self) -> None:
        """Make every day valid, and keep it so. Room on other days is used before a further truck is."""
        self.floors[:] = 0
        self.set_margin(0)
        self._set_strict_terms()
        self.calendar.terms.largest_change_cost = self.problem.trucks["fixed_cost"].max()
        self.set_quotas(self.fleets)
        for day in self.days:
            for site in self._sites_over_a_limit(day):
                if site in self._sites_over_a_limit(day):
                    anneal(self.calendar, np.array([site]), 1, 0)
        self.set_quotas([self.counts] * len(self.days))
        for day, chain in enumerate(self.chains):
            chain.begin(self.routes(day), self.sites(day))

    def _set_strict_terms(self) -> None:
        self.calendar.terms.penalty_step = 0
        for chain in self.chains:
            chain.set_terms(Terms(self._goal, self.counts))

    def _sites_over_a_limit(self, day: int) -> Sites:
        """Those with the fewest lifts first, which are the easiest to move."""
        solution, sites = self._days[day].solution, self.sites(day)
        sites = sites[solution.nodes["trip"][sites] >= 0]
        tips = solution.nodes["trip"][sites]
        is_overrun = solution.shifts["overrun_s"][solution.trips["shift"][tips]] > 0
        sites = sites[is_overrun | (solution.trips["overload_t"][tips] > 0)]
        return sites[np.argsort(self.rules.sites["fewest_visits"][sites], kind="stable")]

    def set_time_price(self, per_s: NDArray[np.float64]) -> None:
        """By type. It makes hours count before they add up to a shift."""
        trucks, calendar = self.problem.trucks, self.calendar
        trucks["cost_per_s"] += per_s - calendar.time_price
        calendar.time_price[:] = per_s
        sites = self.problem.places[: self.problem.sites]
        per_s_at_least = 0 if trucks["timed"].any() else trucks["cost_per_s"].min()  # a lift may fill a wait
        calendar.least_cost[:] = per_s_at_least * sites["work_s"]
        for day in self.days:
            self.rebook(day)

    def set_margin(self, margin_t: float) -> None:
        """Keep this much of each truck free. Giving it back absorbs the last few kilos of overload."""
        self.problem.access["capacity_t"], self.margin_t = self._capacities_t - margin_t, margin_t
        for day in self.days:
            self.rebook(day)

    def rebook(self, day: int) -> None:
        """Lay the day out again as it is, after a change to what it costs or to its floor."""
        chain, routes, penalties = self.chains[day], self.routes(day), self.penalties(day)
        chain.set_fleet(self.floors[day], np.maximum(chain.engine.context.quota, self.floors[day]))
        penalties.adapt = True  # or shifts that are over a limit would be cut short
        chain.begin(routes, self.sites(day))
        penalties.adapt = False

    def place(self, sites: Sites) -> None:
        """Sites that have no days yet, in this order."""
        anneal(self.calendar, sites, 1, 0)

    def drop_shift(self, day: int, route: Route) -> bool:
        """Find other places for its sites, on any days but with no further truck. False if that fails."""
        quotas = np.maximum(self.fleets, self.floors)
        quotas[day, route.truck] -= 1
        sites = np.array([place for place in route.places if place < self.problem.sites], np.int64)
        sites = sites[np.argsort(-self.rules.sites["fewest_visits"][sites], kind="stable")]
        self.set_quotas(quotas)
        self.calendar.terms.largest_change_cost = self.problem.trucks[route.truck].fixed_cost
        refused = anneal(self.calendar, sites, len(sites), 0)
        self.set_quotas([self.counts] * len(self.chains))
        return refused == 0

    def move_between_days(self, work: int) -> None:
        anneal(self.calendar, NO_SITES, 1, work)

    def move_within_days(self, work: int, run_each: Map = map) -> None:
        """Days share nothing that changes, so they may run side by side in any order."""
        lifts, temperature = np.count_nonzero(self.calendar.gaps), self.calendar.terms.temperature

        def run(chain: Chain) -> None:
            chain.best = self._unbeatable
            chain.run(temperature, 0, ceil(work * chain.engine.context.state.members / lifts))

        list(run_each(run, [chain for chain in self.chains if chain.engine.context.state.members]))

    def set_quotas(self, quotas: Iterable[Fleet]) -> None:
        for chain, floor, quota in zip(self.chains, self.floors, quotas, strict=True):
            chain.set_fleet(floor, quota)

    def sites(self, day: int) -> Sites:
        return np.flatnonzero(self.calendar.gaps[:, day])

    def routes(self, day: int) -> tuple[Route, ...]:
        """As they are now, valid or not."""
        return self.chains[day].routes

    def penalties(self, day: int) -> Record:
        return self._days[day].solution.prices.penalties

    @property
    def fleets(self) -> NDArray[np.int64]:
        """The trucks that are out, by day and type."""
        return np.array([day.solution.trucks_used for day in self._days])

    @property
    def best(self) -> Result:
        score, routes = self.calendar.best, tuple(routes_in(day.best) for day in self._days)
        return Result(self.calendar.best_gaps.copy(), routes, float(score.unassigned_worth), float(score.cost))
