"""How capso-plus scales with sites and threads, and how long it takes to start."""

import argparse
import math
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from typing import Any, NamedTuple
from unittest.mock import patch

import numpy as np

from benchmarks.jobs import with_solver
from benchmarks.sets.generated import city
from solver import solve as plus
from solver.large.cvrp.search import search_trips
from solver.large.cvrp.state import Lane, Rings
from solver.large.cvrp.sweep import sweep
from solver.params import Effort
from solver.problem import Problem
from solver.search.chain import Chain
from tasks.cost import cost_solution
from tasks.solve import solve
from tasks.solve.arrays import build_problem
from tasks.solve.lifts import list_lifts, near_together

PARTS = ("start", "seeds", "scaling")


def start_up_s(cache: str) -> float:
    """From a new interpreter to kernels that are ready."""
    started = time.perf_counter()
    command = [sys.executable, "-c", "from solver import solve as plus; plus.compile_kernels()"]
    subprocess.run(command, env=os.environ | {"NUMBA_CACHE_DIR": cache}, check=True)
    return time.perf_counter() - started


def problem_of(sites: int) -> Problem:
    instance = city(sites)
    lifts, _ = list_lifts(instance.job, instance.travel)
    return build_problem(instance.job, instance.travel, near_together(instance.job, lifts), may_be_lazy=True)


class Rates(NamedTuple):
    """Moves a second."""

    whole: float  # over the whole search, with all that it does between moves
    with_shifts: float  # likewise, but without the search of trips alone, whose moves are quicker


def moves_per_s(problem: Problem, threads: int, seconds: float) -> Rates:
    moves: list[int] = []
    trip_moves: list[int] = []
    trips_s, run = 0.0, Chain.run

    def counted(chain: Chain, *arguments: Any) -> None:
        before = chain.moves
        run(chain, *arguments)
        moves.append(chain.moves - before)

    def counted_sweep(rings: Rings, sweeps: int, heat: float, lane: Lane) -> None:
        sweep(rings, sweeps, heat, lane)
        trip_moves.append(sweeps * len(lane.sites))  # the removals of strings only

    def timed_trips(*arguments: Any) -> Any:
        nonlocal trips_s
        trips = search_trips(*arguments)
        trips_s = time.perf_counter() - started
        return trips

    with (
        patch.object(Chain, "run", counted),
        patch("solver.large.cvrp.search.sweep", counted_sweep),
        patch("solver.solve.search_trips", timed_trips),
    ):
        started = time.perf_counter()
        plus.search(problem, Effort(seconds=seconds, threads=threads, lanes=threads))
        all_s = time.perf_counter() - started
    return Rates(sum(moves + trip_moves) / all_s, sum(moves) / (all_s - trips_s))


def report_start_up() -> None:
    with tempfile.TemporaryDirectory() as cache:
        print(f"start-up: {start_up_s(cache):.1f} s the first time, {start_up_s(cache):.1f} s from the cache")


def report_seeds(seconds: float) -> None:
    instance = city(5000)
    for seed in range(1, 6):
        solution = solve(with_solver(instance.job, seconds=seconds, seed=seed), instance.travel)
        plan = cost_solution(instance.job, instance.travel, solution)
        print(f"5,000 sites in {seconds:g} s, seed {seed}: {len(plan.shifts)} trucks, {plan.costs.total_cost:,.0f}")
    print(f"peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6:.2f} GB")


def report_scaling(seconds: float, sizes: Sequence[int], repeats: int) -> None:
    """Sizes and threads take turns, since the speed of a shared machine drifts."""
    print("moves a second: in the whole search, and without that of trips alone")
    problems, runs, rates = {sites: problem_of(sites) for sites in sizes}, defaultdict(list), {}
    for _, sites, threads in product(range(repeats), sizes, (1, 2)):
        runs[sites, threads].append(moves_per_s(problems[sites], threads, seconds))
    for sites in sizes:
        rates[sites], on_two = (Rates(*np.mean(runs[sites, threads], axis=0)) for threads in (1, 2))
        one = " and ".join(f"{rate:,.0f}" for rate in rates[sites])
        print(f"{sites:,} sites: {one}; on two threads {_times(on_two, rates[sites])}", flush=True)
    if {500, 5000} <= rates.keys():
        print(f"at 5,000 sites against 500: {_times(rates[5000], rates[500])}")


def _times(rates: Rates, base: Rates) -> str:
    return (
        " and ".join(f"{rate / its if its else math.nan:.2f}" for rate, its in zip(rates, base, strict=True)) + " times"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--seconds", type=float, default=10, help="of each search")
    parser.add_argument("--sites", type=int, nargs="+", default=[200, 500, 1200, 2000, 5000, 25_000])
    parser.add_argument("--repeats", type=int, default=3, help="of each size and number of threads")
    arguments = parser.parse_args()
    if "start" in arguments.only:
        report_start_up()
    plus.compile_kernels()
    if "seeds" in arguments.only:
        report_seeds(arguments.seconds)
    if "scaling" in arguments.only:
        report_scaling(arguments.seconds, arguments.sites, arguments.repeats)


if __name__ == "__main__":
    main()
