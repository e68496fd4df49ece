"""Lower the cost of a large plan, one subproblem after another, under one cooling schedule."""

from functools import partial
from itertools import count

import numpy as np

from solver.fleet.statistics import fleet_of
from solver.large.annealing import anneal_routes, with_few_spares
from solver.large.construction import Builder
from solver.large.draining import Drain, may_stay_home, with_price_of_time
from solver.large.lanes import Found, Lanes, Task
from solver.large.plan import Shift, cost_of
from solver.large.subproblem import Region, Subproblem
from solver.params import Effort
from solver.search.budget import Budget
from solver.search.fleet_trials import try_fleets
from solver.search.goal import whole_goal
from solver.search.incumbent import Incumbent

# Temperatures, in units of the cost of a leg between sites.
HOT, COLD = 0.5, 0.06  # the first, for each root of the sites on a trip, since long trips are hard to reshape; the last
WORK_FOR_HOT = 160_000  # for each site. With less, a run could not cool from there in time; with more, from higher
TURNS = 25  # for each site, where the budget allows
WORK_PER_TURN = (18_000, 60_000)  # for each site, at least and at most
CLOSING_UNTIL = 0.85  # of the run: the rest goes to the cost of driving
LEAST_SPARE_TRUCKS = 0.6  # in all shifts together, for draining to be worth its detours
TRIALS_EVERY = 5  # subproblems
TRIAL_WORK, LARGEST_TRIAL = 180_000, 0.1  # for each site of a subproblem; of the budget
SPARE_FOR_A_TRIAL = (0.95, 1.25)  # trucks, in the emptiest shifts together: at least, and enough
# Of a shift, on average. With less to spare in each, a trial seldom succeeds, so it is made only now and then.
THIN_SPARE, THIN_TRIALS_EVERY = 0.085, 25
SERVING_EVERY, HARD_SITES_EVERY = 3, 20  # subproblems


class Improver:
    def __init__(self, lanes: Lanes, builder: Builder, heat: float) -> None:
        self._lanes, self._plan, self._builder = lanes, lanes.plan, builder
        self._begin, self._turns = lanes.budget.spent, count(1)
        self._has_closed = True  # while trials save trucks, one follows another
        work_per_site = lanes.budget.work_of_all / self._plan.problem.sites
        self._work = round(np.clip(work_per_site / TURNS, *WORK_PER_TURN) * lanes.regions.size)
        self._trial_work = max(1, round(min(TRIAL_WORK * lanes.regions.size, LARGEST_TRIAL * lanes.budget.work)))
        self._hot = max(COLD, heat * self._first_heat(work_per_site / WORK_FOR_HOT))
        self._best = self._plan.rank(), list(self._plan.shifts.values())

    def _first_heat(self, effort: float) -> float:
        shifts = self._plan.shifts.values()
        sites, stops = sum(len(shift.sites) for shift in shifts), sum(len(shift.route.places) for shift in shifts)
        return float(HOT * np.sqrt(sites / max(stops - sites, 1)) * min(effort, effort**0.2))

    def run(self) -> None:
        """Leaves the plan as the best that it has been."""
        self._lanes.run(self._draw, self._note_best)
        self._plan.replace(list(self._plan.shifts), self._best[1])

    def _note_best(self) -> None:
        if (rank := self._plan.rank()) < self._best[0]:
            self._best = rank, list(self._plan.shifts.values())

    def _draw(self) -> Task | None:
        lanes, plan, turn = self._lanes, self._plan, next(self._turns)
        if (spent := lanes.budget.spent) >= 1:
            return None
        progress, waiting = (spent - self._begin) / (1 - self._begin), self._builder.waiting
        offered = plan.is_unassigned & self._builder.is_hard if turn % HARD_SITES_EVERY == 0 else waiting
        is_due = turn % SERVING_EVERY == 0 or turn % HARD_SITES_EVERY == 0
        if is_due and (centre := lanes.regions.least_searched(offered)) is not None:
            return self._builder.task(lanes.regions.around(centre, offered, self._emptiest()[:1]), self._work)
        is_closing = lanes.params.fleet_trials and progress < CLOSING_UNTIL
        is_due, self._has_closed = turn % TRIALS_EVERY == 0 or self._has_closed, False
        if is_closing and is_due and (region := self._region_for_trials(turn)):
            return Task(region, self._try_fleets)
        if (centre := lanes.regions.least_searched(~plan.is_unassigned)) is None:
            return None
        region = lanes.regions.around(centre)
        is_scarce = bool(waiting.any())
        prices_time = is_scarce or (is_closing and bool(plan.problem.trucks["fixed_cost"].any()))
        drains = prices_time and sum(1 - shift.fullness for shift in plan.shifts.values()) > LEAST_SPARE_TRUCKS
        search = partial(
            self._anneal,
            before=[plan.shifts[number] for number in region.numbers],
            heat=self._hot * (COLD / self._hot) ** progress,
            pressure=(prices_time, drains, is_scarce),
        )
        return Task(region, search)

    def _emptiest(self) -> list[int]:
        shifts = self._plan.shifts
        return sorted(filter(self._lanes.regions.is_free, shifts), key=lambda number: shifts[number].fullness)

    def _region_for_trials(self, turn: int) -> Region | None:
        """The emptiest shifts, wherever they are, if one fewer might do. Else neighbours, if other trucks might."""
        plan, regions, trucks = self._plan, self._lanes.regions, self._plan.problem.trucks
        if not trucks["fixed_cost"].any() or not (emptiest := self._emptiest()):
            return None
        has_choice = plan.problem.types > 1 or (trucks["longest_s"] > trucks["shift_s"]).any()
        if (
            has_choice
            and turn % (2 * TRIALS_EVERY) == 0
            and (centre := regions.least_searched(~plan.is_unassigned)) is not None
        ):
            return regions.of_shifts(regions.around(centre).numbers)
        least, enough = SPARE_FOR_A_TRIAL
        spare = np.cumsum([1 - plan.shifts[number].fullness for number in emptiest])
        region = regions.of_shifts(emptiest[: np.searchsorted(spare, max(enough, spare[-1] / 2)) + 2], sizes=3)
        if turn % TRIALS_EVERY == 0 and turn % THIN_TRIALS_EVERY != 0:
            least = max(least, THIN_SPARE * len(region.numbers))
        return region if spare[len(region.numbers) - 1] > least else None

    def _try_fleets(self, subproblem: Subproblem) -> Found:
        chains, budget = subproblem.chains, Budget(0, Effort(work=self._trial_work))
        plan = Incumbent(chains, budget, whole_goal(chains.problem), subproblem.routes)
        try_fleets(plan)
        shifts = subproblem.shifts(plan.routes)

        def note_closing() -> None:
            self._has_closed |= len(shifts) < len(subproblem.routes)

        return Found(shifts, round(budget.spent * budget.work), note_closing)

    def _anneal(
        self,
        subproblem: Subproblem,
        before: list[Shift],
        heat: float,
        pressure: tuple[bool, bool, bool],
    ) -> Found:
        (prices_time, drains, is_scarce), plain, routes = pressure, subproblem.chains.problem, subproblem.routes
        problem = with_few_spares(with_price_of_time(plain, routes, is_scarce) if prices_time else plain, routes)
        candidates = np.flatnonzero(may_stay_home(plain, routes)).tolist()
        if drains and candidates and len(routes) > 1:
            drain = Drain(plain, problem, routes, min(candidates, key=lambda index: before[index].fullness))
            found = anneal_routes(subproblem, drain.problem, drain.routes, heat, self._work, [drain.copied_type])
            found = drain.undone(found)
        else:
            found = anneal_routes(subproblem, problem, routes, heat, self._work)
        shifts = subproblem.shifts(found)
        added = fleet_of(plain, found) - fleet_of(plain, routes)
        wastes_a_truck = added @ plain.trucks["fixed_cost"][: plain.types] > 0 and cost_of(shifts) > cost_of(before)
        is_short = (fleet_of(plain, found) < subproblem.allowance.min_count).any()
        return Found(None if wastes_a_truck or is_short else shifts, self._work)
