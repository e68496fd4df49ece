"""The runs of capso-plus, which stop by the clock and so need a quiet machine."""

import statistics
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial

from benchmarks.sets.instance import Instance
from benchmarks.study.counted import summarise
from benchmarks.study.results import Runs
from schemas.config.solver import SolverOptions
from tasks.cost import cost_solution
from tasks.model.plan import Plan
from tasks.solve import compile_solver, solve

EQUAL_TIME, LONG = "capso-plus, equal time", "capso-plus, 10 s"
PROCESSES, TIMINGS = 2, 5


def run_timed(algorithm: str, instances: list[Instance], runs: int) -> list[Runs]:
    for name in ("capso", "capso-plus"):
        compile_solver(name)
    with ProcessPoolExecutor(PROCESSES) as pool:
        return list(pool.map(partial(time_instance, algorithm, runs=runs), instances))


def time_instance(algorithm: str, instance: Instance, runs: int) -> Runs:
    seconds = instance.seconds if algorithm == LONG else _capso_seconds(instance)
    plans = [_plan(instance, SolverOptions(seed=seed, seconds=seconds)) for seed in range(1, runs + 1)]
    return summarise(instance, plans)._replace(seconds=round(statistics.mean(plan.seconds for plan in plans), 3))


def _capso_seconds(instance: Instance) -> float:
    options = [SolverOptions(algorithm="capso", seed=seed) for seed in range(1, TIMINGS + 1)]
    return statistics.median(_plan(instance, its_options).seconds for its_options in options)


def _plan(instance: Instance, options: SolverOptions) -> Plan:
    job = replace(instance.job, config=instance.job.config.model_copy(update={"solver": options}))
    return cost_solution(job, instance.travel, solve(job, instance.travel))
