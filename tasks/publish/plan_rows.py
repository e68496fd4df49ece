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
class PlanRows:
    edition: Edition
    tables: dict[str, pa.Table]


def plan_rows(plan: Plan, lines: TripLines, run_id: str, digest: str) -> PlanRows:
    tables = tabulate(plan, run_id)
    geometry = pa.array([line.wkb for line in lines], GEOMETRY)
    tables[TRIP_LINES.name] = tables[TRIPS.name].append_column("geometry", geometry)
    tables[RUNS.name] = _run(plan, run_id, digest)
    tables[FORECASTS.name] = forecast_rows(plan, run_id)
    return PlanRows(Edition(run_id, digest if plan.error is None else None), tables)


def _run(plan: Plan, run_id: str, digest: str) -> pa.Table:
    solver = plan.job.config.solver
    row = {
        "fingerprint": digest,
        "version": _release(),
        "algorithm": solver.algorithm,
        "seed": solver.seed,
        "seconds": plan.seconds,
        "planned_at": dt.datetime.now(dt.UTC),
        "error": plan.error,
    }
    return RUNS.of([plan_columns(plan.job, run_id) | row])


@cache
def _release() -> str:
    try:
        return version("wasteroute")
    except PackageNotFoundError:
        return "uninstalled"  # run from a checkout
