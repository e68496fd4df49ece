"""capso-plus: a swarm of plans, each annealed by ruin and recreate, for all the rules of a shift."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from threading import Lock

from solver.fleet.candidates import cut_to
from solver.native.jit import cache_folder
from solver.params import DEFAULT_PARAMS, Effort, Params
from solver.problem import Problem, Result, Route
from solver.search.anneal import freeze
from solver.search.balance import balance
from solver.search.budget import Budget
from solver.search.bundles import find_bundles
from solver.search.chains import Chains
from solver.search.goal import whole_goal
from solver.search.incumbent import Incumbent
from solver.search.phases import polish, run_phases
from solver.solution.snapshot import Snapshot, routes_in
from solver.warm_up import smallest_problem

BUNDLED = 0.85  # of the effort, where there are bundles

_compiling = Lock()


def search(problem: Problem, effort: Effort, params: Params = DEFAULT_PARAMS, start: Sequence[Route] = ()) -> Result:
    """Each route to start from ends at a station. It may break rules, but for its fixed stops."""
    budget, start = Budget(problem.sites, effort), cut_to(problem, start, problem.trucks["count"][: problem.types])
    if bundles := find_bundles(problem):
        with _chains(bundles.problem, effort, params) as chains:
            rough = run_phases(chains, budget.part(BUNDLED), bundles.bundled(start))
        with _chains(problem, effort, params) as chains:
            return _result(polish(chains, budget.part(1), bundles.unbundled(routes_in(rough))))
    with _chains(problem, effort, params) as chains:
        return _result(run_phases(chains, budget, start))


def even_out(problem: Problem, effort: Effort, routes: Sequence[Route], max_spread_s: float) -> Result:
    """Share out the work of valid routes until the longest and the shortest shift lie no further apart than this."""
    budget = Budget(problem.sites, effort)
    with _chains(problem, effort, DEFAULT_PARAMS) as chains:
        return _result(balance(chains, budget, routes, max_spread_s))


@contextmanager
def _chains(problem: Problem, effort: Effort, params: Params) -> Iterator[Chains]:
    with ThreadPoolExecutor(effort.threads) as threads:
        yield Chains(problem, params, effort.seed, threads if effort.threads > 1 else None, effort.lanes)


def _result(best: Snapshot) -> Result:
    return Result(routes_in(best), float(best.score.cost))


def is_compiled() -> bool:
    return any(cache_folder().glob("anneal.anneal-*.nbc"))


def compile_kernels() -> None:
    with _compiling:
        _run_once()


@cache
def _run_once() -> None:
    problem = smallest_problem()
    plan = Incumbent(Chains(problem, DEFAULT_PARAMS, 0), Budget(1, Effort()), whole_goal(problem), ())
    freeze(problem, plan.chains.take(1)[0].engine.solution, plan.best)
