"""One plan under annealing, with the best that it has been."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.plus.anneal import Engine, anneal, freeze, start
from solver.plus.design import Design
from solver.plus.draft import clear, new_draft
from solver.plus.prices import PERIOD
from solver.plus.search import new_search, objective
from solver.plus.snapshot import snapshot_of, tours_of
from solver.plus.strategies import new_rota
from solver.plus.tariff import Scale, limit_prices, open_prices
from solver.plus.terrain import Terrain
from solver.problem import Problem, Tour
from solver.records import records
from solver.rng import Rng

FIRST_WAITING_PRICE = 10  # times the driving cost per site
LONGEST_PRICED_SHIFT = 2  # times its hours
FORBIDDING = 1e10  # times a site's worth: the price of a tonne or second that must not be exceeded


class Terms(NamedTuple):
    """The conditions that a particle searches under."""

    quota: NDArray[np.int64]  # trucks by type
    scale: Scale | None = None  # None forbids overload and overtime in place of pricing them
    paid: NDArray[np.bool_] | bool = False  # by type: whether the quota counts as paid for, used or not
    is_patient: bool = True  # with overtime, until late in the flight


class Particle:
    def __init__(self, problem: Problem, terrain: Terrain, design: Design, rng: Rng) -> None:
        self.problem, self._design = problem, design
        search = new_search(problem, terrain, rng)
        rota = new_rota(design.work_shares)
        self.engine = Engine(new_draft(problem), new_draft(problem), search, rota, records(1, PERIOD)[0])
        self.best = snapshot_of(problem)
        self.moves = 0
        self._terms = Terms(search.quota)

    def set_terms(self, terms: Terms) -> None:
        search, dials = self.engine.search, self.engine.search.dials
        scale = terms.scale if self._design.prices else None
        self._terms = terms._replace(scale=scale)
        search.quota[:] = terms.quota
        search.truck_price[:] = np.where(terms.paid, 0, self.problem.trucks["fixed_cost"])
        dials.adapts = scale is not None
        if scale is None:
            dials.overload_price = dials.overtime_price = FORBIDDING * search.terrain.worth.max()
            search.waiting_price[:] = search.terrain.worth
        else:
            open_prices(dials, scale)
            search.waiting_price[:] = FIRST_WAITING_PRICE * scale.per_site
            dials.waiting_price_step = scale.per_site

    def begin(self, tours: Sequence[Tour], sites: NDArray[np.int64] | None = None) -> None:
        """Start from these tours, and insert those of the sites (by default all) that they lack."""
        problem, search = self.problem, self.engine.search
        plan = snapshot_of(problem, tours)
        sites = np.arange(problem.sites) if sites is None else np.sort(sites)
        lacking = np.setdiff1d(sites, plan.stops[: plan.score.length])
        search.members[: len(sites)], search.dials.members = sites, len(sites)
        search.pool[: len(lacking)], search.dials.pooled = lacking, len(lacking)
        for draft in (self.engine.draft, self.engine.kept):
            clear(problem, draft, LONGEST_PRICED_SHIFT if search.dials.adapts else 1)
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
        return objective(self.engine.draft, self.engine.search)

    @property
    def tours(self) -> tuple[Tour, ...]:
        """As they are now, valid or not."""
        snapshot = snapshot_of(self.problem)
        freeze(self.problem, self.engine.draft, snapshot)
        return tours_of(snapshot)
