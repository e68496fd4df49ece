"""All the rows that are stored for one plan."""

import datetime as dt
from dataclasses import dataclass
from functools import cache
from importlib.metadata import PackageNotFoundError, version

import pyarrow as pa

from schemas.tables.declare import GEOMETRY
from schemas.tables.forecasts import FORECASTS
from schemas.tables.plans import RUNS, TRIP_LINES, TRIPS
from tasks.cost.tabulate import plan_columns, tabulate
from tasks.forecast import forecast_rows
from tasks.model.plan import Plan
from tasks.publish.stamp import Edition
from tasks.travel.lines import TripLines


@dataclass(frozen=True)
class Run:
    id: str
    fingerprint: str
    planned_at: dt.datetime
    issued: bool


@dataclass(frozen=True)
class PlanRows:
    edition: Edition
    tables: dict[str, pa.Table]


def plan_rows(plan: Plan, lines: TripLines, run: Run) -> PlanRows:
    tables = tabulate(plan, run.id)
    geometry = pa.array([line.wkb for line in lines], GEOMETRY)
    tables[TRIP_LINES.name] = tables[TRIPS.name].append_column("geometry", geometry)
    tables[RUNS.name] = _run(plan, run)
    tables[FORECASTS.name] = forecast_rows(plan, run.id)
    return PlanRows(Edition(run.id, run.fingerprint if plan.error is None else None), tables)


def _run(plan: Plan, run: Run) -> pa.Table:
    solver = plan.job.config.solver
    row = {
        "fingerprint": run.fingerprint,
        "version": _release(),
        "algorithm": solver.algorithm,
        "seed": solver.seed,
        "seconds": plan.seconds,
        "planned_at": run.planned_at,
        "error": plan.error,
        "issued": run.issued,
        "forced": False,
    }
    return RUNS.of([plan_columns(plan.job, run.id) | row])


@cache
def _release() -> str:
    try:
        return version("wasteroute")
    except PackageNotFoundError:
        return "uninstalled"  # run from a checkout
