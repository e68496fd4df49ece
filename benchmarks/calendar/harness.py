"""Keep results, and price a calendar with the evaluator, which refuses a plan that breaks a rule."""

import json
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from tasks.calendar.search.days import day_travel
from tasks.cost import cost_solution
from tasks.model.cycle import Cycle, CycleSolution
from tasks.model.job import Job
from tasks.model.plan import Plan
from tasks.travel.network import Travel

Row = dict[str, Any]


def kept(file: Path, make: Callable[[], Row]) -> Row:
    if not file.exists():
        (unfinished := file.with_suffix(".tmp")).write_text(json.dumps(make()))
        unfinished.replace(file)
    return dict(json.loads(file.read_text()))


def plans_of(cycle: Cycle, travel: Travel, found: CycleSolution) -> list[Plan]:
    return [cost_solution(job, day_travel(cycle, travel, job), solution) for job, solution in found.days]


def with_solver(job: Job, seconds: float | None, seed: int) -> Job:
    solver = job.config.solver.model_copy(update={"seconds": seconds, "seed": seed})
    return replace(job, config=job.config.model_copy(update={"solver": solver}))
