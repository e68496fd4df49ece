"""capso-plus: a swarm of plans, each annealed by ruin and recreate, for all the rules of a shift."""

from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from threading import Lock

from solver.effort import Effort
from solver.jit import cache_folder
from solver.plus.anneal import freeze
from solver.plus.budget import Budget
from solver.plus.campaign import Campaign
from solver.plus.crew import Crew
from solver.plus.design import AS_SHIPPED, Design
from solver.plus.snapshot import tours_of
from solver.problem import ACCESS, LEG, PLACE, TRUCK, Problem, Result
from solver.records import records

_compiling = Lock()


def search(problem: Problem, effort: Effort, design: Design = AS_SHIPPED) -> Result:
    budget = Budget(problem.sites, effort)
    with ThreadPoolExecutor(effort.threads) as pool:
        best = Campaign(Crew(problem, design, effort.seed, pool if effort.threads > 1 else None), budget).run()
    return Result(tours_of(best), float(best.score.cost))


def is_compiled() -> bool:
    return any(cache_folder(Path(__file__).parent).glob("anneal.anneal-*.nbc"))


def compile_kernels() -> None:
    with _compiling:
        _run_once()


@cache
def _run_once() -> None:
    """Any problem has the types of all problems."""
    trucks = records(1, TRUCK)
    problem = Problem(1, 1, records(3, PLACE), trucks, records((1, 3), ACCESS), records((1, 3, 3), LEG), 0.0, 0.0)
    (particle,) = Crew(problem, AS_SHIPPED, 0).particles(1)
    particle.begin(())
    freeze(problem, particle.engine.draft, particle.best)
