"""One plan under annealing, with the best that it has been."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.evaluation.penalties import PERIOD
from solver.native.records import records
from solver.native.rng import Rng
from solver.operators.context import new_context, objective
from solver.operators.neighbourhood import Neighbourhood
from solver.params import Params
from solver.problem import Problem, Route
from solver.search.anneal import Engine, anneal, freeze, start
from solver.search.penalty_schedule import Scale, limit_prices, open_prices
from solver.search.strategies import new_odds
from solver.solution.routes import clear, new_solution
from solver.solution.snapshot import routes_in, snapshot_of

FIRST_WAITING_PRICE = 10  # times the driving cost per site
LONGEST_PRICED_SHIFT = 2  # times its hours
FORBIDDING = 1e10  # times a site's worth: the price of a tonne or second that must not be exceeded


class Terms(NamedTuple):
    """The conditions that a chain searches under."""

    quota: NDArray[np.int64]  # trucks by type
    scale: Scale | None = None  # None forbids overload and overtime in place of pricing them
    paid: NDArray[np.bool_] | bool = False  # by type: whether the quota counts as paid for, used or not
    is_patient: bool = True  # with overtime, until late in the run


class Chain:
    def __init__(self, problem: Problem, neighbourhood: Neighbourhood, params: Params, rng: Rng) -> None:
        self.problem, self._params = problem, params
        search = new_context(problem, neighbourhood, rng)
        odds = new_odds(params.work_shares)
        self.engine = Engine(new_solution(problem), new_solution(problem), search, odds, records(1, PERIOD)[0])
        self.best = snapshot_of(problem)
        self.moves = 0
        self._terms = Terms(search.quota)

    def set_terms(self, terms: Terms) -> None:
        search, dials = self.engine.search, self.engine.search.dials
        scale = terms.scale if self._params.prices else None
        self._terms = terms._replace(scale=scale)
        search.quota[:] = terms.quota
        search.truck_price[:] = np.where(terms.paid, 0, self.problem.trucks["fixed_cost"])
        dials.adapts = scale is not None
        if scale is None:
            dials.overload_price = dials.overtime_price = FORBIDDING * search.neighbourhood.worth.max()
            search.unassigned_price[:] = search.neighbourhood.worth
        else:
            open_prices(dials, scale)
            search.unassigned_price[:] = FIRST_WAITING_PRICE * scale.per_site
            dials.waiting_price_step = scale.per_site

    def begin(self, routes: Sequence[Route], sites: NDArray[np.int64] | None = None) -> None:
        """Start from these routes, and insert those of the sites (by default all) that they lack."""
        problem, search = self.problem, self.engine.search
        plan = snapshot_of(problem, routes)
        sites = np.arange(problem.sites) if sites is None else np.sort(sites)
        lacking = np.setdiff1d(sites, plan.stops[: plan.score.length])
        search.members[: len(sites)], search.dials.members = sites, len(sites)
        search.pool[: len(lacking)], search.dials.pooled = lacking, len(lacking)
        for solution in (self.engine.solution, self.engine.kept):
            clear(problem, solution, LONGEST_PRICED_SHIFT if search.dials.adapts else 1)
        start(problem, self.engine, plan)
        self.best = snapshot_of(problem)
        self.run(0, 0, 0)

    def run(self, temperature: float, progress: float, work: int) -> None:
        dials = self.engine.search.dials
        dials.temperature = temperature
        if self._terms.scale is not None:
            limit_prices(dials, self._terms.scale, progress, self._terms.is_patient)
        self.moves += anneal(self.problem, self.engine, self.best, work)

    @property
    def objective(self) -> float:
        return objective(self.engine.solution, self.engine.search)

    @property
    def routes(self) -> tuple[Route, ...]:
        """As they are now, valid or not."""
        snapshot = snapshot_of(self.problem)
        freeze(self.problem, self.engine.solution, snapshot)
        return routes_in(snapshot)
