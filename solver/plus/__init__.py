"""capso-plus: a swarm of plans, each annealed by ruin and recreate, for all the rules of a shift."""

from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from threading import Lock

import numpy as np

from solver.effort import Effort
from solver.jit import cache_folder
from solver.plus.budget import Budget
from solver.plus.campaign import Campaign
from solver.plus.design import Design
from solver.plus.flight import Flights
from solver.plus.particle import Particle
from solver.plus.snapshot import tours_of
from solver.plus.terrain import survey
from solver.problem import ACCESS, LEG, PLACE, TRUCK, Problem, Result
from solver.records import records
from solver.rng import seeded

_compiling = Lock()


def search(problem: Problem, effort: Effort, design: Design = Design()) -> Result:  # noqa: B008
    budget = Budget(problem.sites, effort)
    with ThreadPoolExecutor(effort.threads) as pool:
        flights = Flights(problem, survey(problem), design, budget, effort.seed, pool if effort.threads > 1 else None)
        best = Campaign(flights).run()
    return Result(tours_of(best), float(best.score.cost))


def is_compiled() -> bool:
    return any(cache_folder(Path(__file__).parent).glob("anneal.anneal-*.nbc"))


def compile_kernels() -> None:
    with _compiling:
        _run_once()


@cache
def _run_once() -> None:
    trucks = records(1, TRUCK)
    problem = Problem(1, 1, records(3, PLACE), trucks, records((1, 3), ACCESS), records((1, 3, 3), LEG), 0.0, 0.0)
    particle = Particle(problem, survey(problem), Design(), seeded(0))
    particle.begin(())
    particle.frozen()
