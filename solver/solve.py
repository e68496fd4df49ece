"""capso-plus: a swarm of plans, each annealed by ruin and recreate, for all the rules of a shift."""

from concurrent.futures import ThreadPoolExecutor
from functools import cache
from threading import Lock

from solver.effort import Effort
from solver.native.jit import cache_folder
from solver.native.records import records
from solver.params import DEFAULT_PARAMS, Params
from solver.problem import ACCESS, LEG, PLACE, TRUCK, Problem, Result
from solver.search.anneal import freeze
from solver.search.budget import Budget
from solver.search.chains import Chains
from solver.search.phases import Phases
from solver.solution.snapshot import routes_in

_compiling = Lock()


def search(problem: Problem, effort: Effort, params: Params = DEFAULT_PARAMS) -> Result:
    budget = Budget(problem.sites, effort)
    with ThreadPoolExecutor(effort.threads) as pool:
        best = Phases(Chains(problem, params, effort.seed, pool if effort.threads > 1 else None), budget).run()
    return Result(routes_in(best), float(best.score.cost))


def is_compiled() -> bool:
    return any(cache_folder().glob("anneal.anneal-*.nbc"))


def compile_kernels() -> None:
    with _compiling:
        _run_once()


@cache
def _run_once() -> None:
    """Any problem has the types of all problems."""
    trucks = records(1, TRUCK)
    problem = Problem(1, 1, records(3, PLACE), trucks, records((1, 3), ACCESS), records((1, 3, 3), LEG), 0.0, 0.0)
    (chain,) = Chains(problem, DEFAULT_PARAMS, 0).take(1)
    chain.begin(())
    freeze(problem, chain.engine.solution, chain.best)
