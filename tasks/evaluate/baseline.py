"""Our side of the comparison: the published plan while its input stands, or else one solved now and not kept."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any, NamedTuple

import pyarrow as pa

from schemas.config import Config
from tasks.cores import usable_cores
from tasks.cost import cost_solution
from tasks.cost.district_costs import part_of
from tasks.cost.tabulate import tabulate
from tasks.model.day import Day
from tasks.model.job import Job
from tasks.model.plan import Plan
from tasks.publish import changed_jobs, read_day
from tasks.travel import measure_travel


class Baseline(NamedTuple):
    costs: dict[str, Any]  # the plan's row in `costs`; its run_id is None unless it is published
    unserved_t: dict[tuple[str, str], float]  # by stream and site id


def find_baselines(config: Config, day: Day, jobs: Sequence[Job], say: Callable[[str], None]) -> list[Baseline]:
    due = [job for job in jobs if job.sites]
    unplanned = changed_jobs(config, replace(day, jobs=tuple(due)))
    solved = {(plan.job.district, plan.job.stream): plan for plan in _solve(config, unplanned, say)}
    published = {name: read_day(config, name, day.date) for name in ("costs", "unserved")}
    baselines = []
    for job in jobs:
        if plan := solved.get((job.district, job.stream)) if job.sites else Plan(job, ()):
            costs, unserved_t = _baseline(job, tabulate(plan, run_id=""))
            baselines.append(Baseline(costs | {"run_id": None}, unserved_t))
        else:
            baselines.append(_baseline(job, published))
    return baselines


def _baseline(job: Job, tables: dict[str, pa.Table]) -> Baseline:
    (costs,), unserved = (
        [row for row in tables[name].to_pylist() if (row["district"], row["stream"]) == (job.district, job.stream)]
        for name in ("costs", "unserved")
    )
    return Baseline(costs, {(part_of(row).stream, row["site_id"]): row["tonnes"] for row in unserved})


def _solve(config: Config, jobs: Sequence[Job], say: Callable[[str], None]) -> list[Plan]:
    if not jobs:
        return []
    from tasks.solve import compile_solver, is_compiled, require_solvable, solve  # Numba is slow to load

    def plan(job: Job) -> Plan:
        travel = measure_travel(job)
        return cost_solution(job, travel, solve(job, travel))

    for job in jobs:
        require_solvable(job)
    say(f"No plan of this input is published for {', '.join(job.label for job in jobs)}; solving one to compare with.")
    if not is_compiled(config.solver.algorithm):
        say("The solver is compiled first, which happens once and takes up to a minute.")
    compile_solver(config.solver.algorithm)
    with ThreadPoolExecutor(config.workers.threads or usable_cores()) as pool:
        return list(pool.map(plan, jobs))
