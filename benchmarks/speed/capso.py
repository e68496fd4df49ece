"""CAPSO's 100,000 evaluations at 201 points, on one core."""

import statistics
import time

import numpy as np

from benchmarks.study.counted import problem_of
from benchmarks.study.instances import build_instance
from solver import capso
from solver.params import Effort

SITES, RUNS, GOAL_S = 199, 10, 0.3


def main() -> None:
    random = np.random.default_rng(1)
    problem = problem_of(build_instance(random.random((SITES, 2)), random.uniform(1, 40, SITES)))
    capso.compile_kernels()
    seconds = []
    for seed in range(RUNS):
        started = time.process_time()
        capso.search(problem, Effort(seed))
        seconds.append(time.process_time() - started)
    print(f"CPU time of {RUNS} runs: median {statistics.median(seconds):.3f} s, worst {max(seconds):.3f} s")
    print(f"goal: {GOAL_S} s")


if __name__ == "__main__":
    main()
