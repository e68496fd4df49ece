"""capso-plus: a swarm of plans, each annealed by ruin and recreate, for all the rules of a shift."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from math import inf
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
from solver.solution.snapshot import routes_in
from solver.warm_up import smallest_problem

BUNDLED = 0.85  # of the effort, where there are bundles
BALANCING = 0.5  # the effort of evening shifts out, on top of that of lowering their cost

_compiling = Lock()


def search(problem: Problem, effort: Effort, params: Params = DEFAULT_PARAMS, start: Sequence[Route] = ()) -> Result:
    """Each route to start from ends at a station. It may break rules, but for its fixed stops."""
    effort_factor = 1 + BALANCING if problem.max_spread_s < inf else 1
    whole = Budget(0, effort._replace(work=round(effort_factor * Budget(problem.sites, effort).work)))
    budget = whole.part(1 / effort_factor)
    start = cut_to(problem, start, problem.trucks["count"][: problem.types])
    with ThreadPoolExecutor(effort.threads) as pool:

        def chains_for(problem: Problem) -> Chains:
            return Chains(problem, params, effort.seed, pool if effort.threads > 1 else None, effort.lanes)

        chains = chains_for(problem)
        if bundles := find_bundles(problem):
            rough = run_phases(chains_for(bundles.problem), budget.part(BUNDLED), bundles.bundled(start))
            best = polish(chains, budget.part(1), bundles.unbundled(routes_in(rough)))
        else:
            best = run_phases(chains, budget, start)
        if problem.max_spread_s < inf and routes_in(best):
            best = balance(chains, whole.part(1), routes_in(best))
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
