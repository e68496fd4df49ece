"""One solver on one instance, priced and checked by the product's own evaluator."""

import os
import platform
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks import solvers
from benchmarks.sets import Instance
from tasks.cost import price_solution
from tasks.cost.rules import find_breaches
from tasks.model.plan import Plan, Solution


class Key(NamedTuple):
    """What makes a run the same as one that is stored."""

    set: str
    instance: str
    solver: str
    version: str
    time_factor: float  # of the time that the set gives this solver
    seed: int


@dataclass(frozen=True)
class Run:
    key: Key
    instance: Instance
    set_size: int
    given_trucks: int | None = None
    given_fleet: Mapping[str, int] | None = None  # those trucks by type, where there are several types

    @property
    def budget_s(self) -> float:
        longer_s = None if self.key.solver in solvers.OURS else self.instance.peer_seconds
        return round(self.key.time_factor * (longer_s or self.instance.seconds), 6)


def perform(run: Run) -> tuple[dict[str, Any], Solution | None]:
    """The run's row in the results, and its routes."""
    instance = run.instance
    row = {
        **run.key._asdict(),
        "set_size": run.set_size,
        "sites": len(instance.job.sites),
        "best_known": instance.best_known,
        "best_trucks": instance.best_trucks,
        "given_trucks": run.given_trucks,
        "budget_s": run.budget_s,
        "machine": machine(),
    }
    try:
        solution = solvers.solve(
            run.key.solver, instance, run.budget_s, run.key.seed, run.given_trucks, run.given_fleet
        )
    except Exception as error:  # one solver's crash is a result, and must not end the others' runs
        return row | {"status": "failed", "detail": repr(error)}, None
    plan = price_solution(instance.job, instance.travel, solution)
    figures = {"score": instance.score(plan), "trucks": len(plan.shifts), "seconds": round(solution.seconds, 3)}
    return row | figures | judge(plan), solution


def judge(plan: Plan) -> dict[str, str]:
    broken = Counter(breach.rule for breach in find_breaches(plan))
    broken.update("missed" for _ in plan.unserved)
    status = "invalid" if broken.keys() - {"missed"} else "incomplete" if broken else "valid"
    return {"status": status, "detail": ", ".join(f"{rule}: {times}" for rule, times in sorted(broken.items()))}


def machine() -> str:
    facts = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", facts.read_text()) if facts.exists() else None
    processor = model[1] if model else platform.processor() or platform.machine()
    return f"{processor}, {os.cpu_count()} cores, {platform.system()}, Python {platform.python_version()}"
