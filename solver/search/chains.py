"""The chains of one search, and the threads that run them."""

from collections.abc import Sequence
from concurrent.futures import Executor
from functools import partial
from typing import NamedTuple

import numpy as np

from solver.fleet.range import without_ample_batteries
from solver.native.rng import seeded
from solver.operators.neighbourhood import neighbourhood_of
from solver.params import Params
from solver.problem import Problem, Route
from solver.search.budget import Budget
from solver.search.chain import Chain
from solver.search.slices import Job, run_slices
from solver.solution.snapshot import Snapshot, snapshot_of


class Run(NamedTuple):
    """A run cools from one temperature to another."""

    share: float  # of the whole budget
    hot: float
    cold: float
    good_enough: float  # the run ends once a plan serves every site for less
    counts_from: float = 0  # of the run: the plans from before then are forgotten

    def temperature(self, progress: float) -> float:
        return self.hot * (self.cold / self.hot) ** progress

    def is_met_by(self, plan: Snapshot) -> bool:
        return bool(plan.score.unassigned_worth == 0 and plan.score.cost < self.good_enough)


class Outcome(NamedTuple):
    best: Snapshot  # without routes if the run never saw a valid plan
    routes: Sequence[Route]  # where the run ended, valid or not


class Chains:
    def __init__(
        self, problem: Problem, params: Params, seed: int, threads: Executor | None = None, lanes: int = 1
    ) -> None:
        problem = without_ample_batteries(problem)
        self.problem, self.params, self.lanes = problem, params, lanes
        self.draws = np.random.default_rng(seed)
        self.neighbourhood, self._seed, self.threads = neighbourhood_of(problem), seed, threads
        self._chains: list[Chain] = []

    @property
    def moves(self) -> int:
        return sum(chain.moves for chain in self._chains)

    def take(self, count: int) -> list[Chain]:
        """The same ones for every run, since a large district's arrays are slow to allocate."""
        for number in range(len(self._chains), count):
            self._chains.append(Chain(self.problem, self.neighbourhood, self.params, seeded(self._seed, number)))
        return self._chains[:count]

    def run(self, running: Sequence[Chain], budget: Budget, run: Run) -> None:
        """Each chain on a lane. They share nothing that changes, so the threads' order cannot matter."""

        def anneal(chain: Chain, progress: float, work: int) -> None:
            chain.run(run.temperature(progress), progress, work)
            if progress < run.counts_from:
                chain.best = snapshot_of(self.problem)

        def jobs_of(progress: float, work: int) -> list[Job]:
            return [partial(anneal, chain, progress, work) for chain in running]

        def is_met() -> bool:
            return any(run.is_met_by(chain.best) for chain in running)

        run_slices(self.threads, len(running), budget, run.share, jobs_of, is_met)
