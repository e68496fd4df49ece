"""All the rows that are stored for one plan."""

import datetime as dt
from dataclasses import dataclass
from functools import cache
from importlib.metadata import PackageNotFoundError, version

import pyarrow as pa

from schemas.tables.declare import COUNT, GEOMETRY
from schemas.tables.forecasts import FORECASTS
from schemas.tables.plans import RUNS, STOPS, TRIP_LINES, TRIPS
from tasks.cost.tabulate import plan_columns, tabulate
from tasks.forecast import forecast_rows
from tasks.model.plan import Plan
from tasks.publish.stamp import Edition
from tasks.travel.lines import KerbsideLine, TripLines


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
    geometry = pa.array([(its.line if isinstance(its, KerbsideLine) else its).wkb for its in lines], GEOMETRY)
    if plan.job.has_stretches:
        tables[STOPS.name] = _with_vertices(tables[STOPS.name], lines)
    tables[TRIP_LINES.name] = tables[TRIPS.name].append_column("geometry", geometry)
    tables[RUNS.name] = _run(plan, run)
    tables[FORECASTS.name] = forecast_rows(plan, run.id)
    return PlanRows(Edition(run.id, run.fingerprint if plan.error is None else None), tables)


def _with_vertices(stops: pa.Table, lines: TripLines) -> pa.Table:
    of_sites = (span for its in lines if isinstance(its, KerbsideLine) for span in its.spans)
    spans = [next(of_sites, None) if kind == "site" else None for kind in stops["kind"].to_pylist()]
    for end, name in enumerate(("entry_vertex", "exit_vertex")):
        vertices = pa.array([span and span[end] for span in spans], COUNT)
        stops = stops.set_column(stops.schema.get_field_index(name), stops.field(name), vertices)
    return stops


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
