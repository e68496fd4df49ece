"""How capso-plus scales with sites and threads, and how long it takes to start."""

import os
import resource
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor

from benchmarks.sets.generated import city
from benchmarks.solvers import asking
from solver import solve as plus
from solver.params import DEFAULT_PARAMS, Effort
from solver.problem import Problem
from solver.search.budget import Budget
from solver.search.chains import Chains
from solver.search.phases import run_phases
from tasks.cost import cost_solution
from tasks.solve import solve
from tasks.solve.arrays import build_problem
from tasks.solve.lifts import list_lifts, near_together

SEARCH_S = 4


def start_up_s(cache: str) -> float:
    """From a new interpreter to kernels that are ready."""
    started = time.perf_counter()
    command = [sys.executable, "-c", "from solver import solve as plus; plus.compile_kernels()"]
    subprocess.run(command, env=os.environ | {"NUMBA_CACHE_DIR": cache}, check=True)
    return time.perf_counter() - started


def problem_of(sites: int) -> Problem:
    instance = city(sites)
    lifts, _ = list_lifts(instance.job, instance.travel)
    return build_problem(instance.job, instance.travel, near_together(instance.job, lifts))


def moves_per_s(problem: Problem, threads: int = 1) -> float:
    with ThreadPoolExecutor(threads) as pool:
        chains = Chains(problem, DEFAULT_PARAMS, 1, pool if threads > 1 else None)
        run_phases(chains, Budget(problem.sites, Effort(seconds=SEARCH_S)))
    return chains.moves / SEARCH_S


def report_largest() -> None:
    instance = city(5000)
    solution = solve(asking(instance.job, seconds=10), instance.travel)
    plan = cost_solution(instance.job, instance.travel, solution)
    peak_gb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    print(f"5,000 sites: {plan.status} with {len(plan.shifts)} trucks in {solution.seconds:.2f} s, {peak_gb:.2f} GB")


def report_scaling() -> None:
    small, large = problem_of(500), problem_of(5000)
    small_rate, large_rate = moves_per_s(small), moves_per_s(large)
    print(f"moves a second: {small_rate:,.0f} at 500 sites, {large_rate:,.0f} at 5,000 ({large_rate / small_rate:.2f})")
    with ThreadPoolExecutor(2) as pool:
        print(f"two districts on two threads: {sum(pool.map(moves_per_s, [small, small])) / small_rate:.2f} times one")
    print(f"one district of 5,000 on two threads: {moves_per_s(large, 2) / large_rate:.2f} times one")


def main() -> None:
    with tempfile.TemporaryDirectory() as cache:
        print(f"start-up: {start_up_s(cache):.1f} s the first time, {start_up_s(cache):.1f} s from the cache")
    plus.compile_kernels()
    report_largest()
    report_scaling()


if __name__ == "__main__":
    main()
