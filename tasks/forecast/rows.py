"""The forecasts table: written with a plan, and completed once the weights are known."""

import math

import pandas as pd
import pyarrow as pa

from schemas.tables.forecasts import FORECASTS
from tasks.cost.district_costs import part_of
from tasks.cost.tabulate import Row, plan_columns, site_columns
from tasks.model.job import Job, Place
from tasks.model.plan import Plan


def forecast_rows(plan: Plan, run_id: str) -> pa.Table:
    key = plan_columns(plan.job, run_id) | {"source": "plan"}
    return FORECASTS.of(key | site_forecast(plan.job, site) for site in plan.job.sites if site.estimated)


def site_forecast(job: Job, site: Place) -> Row:
    sd_t = math.hypot(site.own_sd_t, site.shared_sd_t)
    return {"site_id": site.id, "tonnes": site.tonnes, "sd_t": sd_t, **site_columns(job, site)}


def with_actuals(rows: pa.Table, tonnages: pd.DataFrame) -> pa.Table:
    """One day's forecasts beside that day's weights."""
    weighed = tonnages.dropna(subset="tonnes")
    found_t = dict(zip(zip(weighed["site_id"], weighed["stream"], strict=True), weighed["tonnes"], strict=True))
    return FORECASTS.of(
        row | {"actual_tonnes": found_t.get((row["site_id"], part_of(row).stream))} for row in rows.to_pylist()
    )
