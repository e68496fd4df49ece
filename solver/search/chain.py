"""One plan under annealing, with the best that it has been."""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.evaluation.objective import objective
from solver.fleet.statistics import Fleet, Scale
from solver.native.jit import compiled_for
from solver.native.records import records
from solver.native.rng import Rng
from solver.operators.context import new_context
from solver.operators.neighbourhood import Neighbourhood
from solver.params import Params
from solver.problem import Problem, Route
from solver.search.anneal import Engine, anneal, freeze, start
from solver.search.goal import Goal, fixed_sites
from solver.search.odds import new_odds
from solver.search.penalties import PERIOD
from solver.search.penalty_schedule import open_penalties
from solver.solution.prices import new_prices
from solver.solution.routes import new_solution
from solver.solution.snapshot import Snapshot, places_in, routes_in, snapshot_of

FIRST_UNASSIGNED_PRICE = 10  # times the driving cost per site
FORBIDDING = 1e10  # times a site's worth: the penalty of a tonne or second that must not be exceeded


class Terms(NamedTuple):
    """The conditions that a chain searches under."""

    goal: Goal
    quota: Fleet
    scale: Scale | None = None  # None forbids overload and overrun in place of penalising them
    paid: NDArray[np.bool_] | bool = False  # by type: whether the quota counts as paid for, used or not
    is_patient: bool = True  # with overrun, until late in the run
    max_spread_s: float = inf


class Chain:
    def __init__(self, problem: Problem, neighbourhood: Neighbourhood, params: Params, rng: Rng) -> None:
        self.problem, self._params, self._prices = problem, params, new_prices(problem)
        solution, kept = new_solution(problem, self._prices), new_solution(problem, self._prices)
        context, odds = new_context(problem, neighbourhood, rng), new_odds(params.work_shares)
        self.engine = Engine(solution, kept, context, odds, records(1, PERIOD)[0])
        self.best = snapshot_of(problem)
        self.moves = 0
        self._start = compiled_for(start, problem, self.engine, self.best)
        self._anneal = compiled_for(anneal, problem, self.engine, self.best, 0.0, 0.0, 0)

    def set_terms(self, terms: Terms, work_shares: Sequence[float] | None = None) -> None:
        """Other shares than the params' switch on no strategy that those have off."""
        usual = np.array(self._params.work_shares)
        self.engine.odds.work_share[:] = usual if work_shares is None else np.where(usual, work_shares, 0)
        prices, penalties, worth = self._prices, self._prices.penalties, terms.goal.worth
        scale = _with_change_costs(self.problem, terms.scale) if terms.scale and self._params.penalties else None
        self.set_fleet(terms.goal.min_count, terms.quota)
        prices.truck[:] = np.where(terms.paid, 0, self.problem.trucks["fixed_cost"][: self.problem.types])
        prices.worth[:], penalties.missing_truck, penalties.adapt = worth, worth.min() / 2, scale is not None
        penalties.max_spread_s, penalties.even_s, penalties.uneven_per_s = terms.max_spread_s, inf, 0
        if scale is None:
            penalties.overload_per_t = penalties.overrun_per_s = FORBIDDING * worth.max()
            prices.unassigned[:] = worth
        else:
            penalties.usual_per_t, penalties.usual_per_s = scale.per_t, scale.per_s
            penalties.is_patient = terms.is_patient
            open_penalties(penalties)
            # Leaving a site out would be the easiest way to shorten a long shift.
            prices.unassigned[:] = worth if terms.max_spread_s < inf else FIRST_UNASSIGNED_PRICE * scale.per_site
            penalties.unassigned_step = scale.per_site

    def set_fleet(self, min_count: Fleet, quota: Fleet, named: NDArray[np.bool_] | bool = True) -> None:
        """`named` says which of the named trucks may be used."""
        self._prices.min_count[:] = min_count
        self.engine.context.quota[: self.problem.types], self.engine.context.quota[self.problem.types :] = quota, named

    def begin(self, routes: Sequence[Route], sites: NDArray[np.int64]) -> None:
        """Start from these routes, and insert those of the sites that they lack, the highest priority first."""
        problem, solution = self.problem, self.engine.solution
        plan = snapshot_of(problem, routes)
        members = np.setdiff1d(sites, fixed_sites(problem, routes))
        lacking = np.setdiff1d(members, places_in(plan))
        lacking = lacking[np.argsort(-problem.places["priority"][lacking], kind="stable")]
        self.set_members(members)
        solution.removed[: len(lacking)], solution.counts.removed = lacking, len(lacking)
        self.begin_at(plan)
        self.run(0, 0, 0)

    def set_members(self, sites: NDArray[np.int64]) -> None:
        """Those that moves may start from."""
        context = self.engine.context
        context.members[: len(sites)], context.state.members, context.state.focused = sites, len(sites), 0

    def begin_at(self, plan: Snapshot) -> None:
        """Start from this plan, and insert the sites that are listed as removed."""
        self._start(self.problem, self.engine, plan)
        self.best = snapshot_of(self.problem)

    def run(self, temperature: float, progress: float, work: int) -> None:
        self.moves += self._anneal(self.problem, self.engine, self.best, temperature, progress, work)

    @property
    def objective(self) -> float:
        return objective(self.engine.solution)

    @property
    def routes(self) -> tuple[Route, ...]:
        """As they are now, valid or not."""
        snapshot = snapshot_of(self.problem)
        freeze(self.problem, self.engine.solution, snapshot)
        return routes_in(snapshot)


def _with_change_costs(problem: Problem, scale: Scale) -> Scale:
    """Penalties must outweigh these too, or a shift would rather stay too long than hand a site to another truck."""
    factor = 1 + problem.access["change_cost"][:, : problem.sites].max(axis=0).mean() / scale.per_site
    return Scale(*(factor * rate for rate in scale))
