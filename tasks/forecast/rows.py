"""The forecasts table: written with a plan, and completed once the weights are known."""

import math

import pandas as pd
import pyarrow as pa

from schemas.config import Config
from schemas.tables.forecasts import FORECASTS
from tasks.cost.tabulate import plan_columns
from tasks.ingest.inputs import Inputs
from tasks.plan import Plan


def forecast_rows(plan: Plan, run_id: str, source: str = "plan") -> pa.Table:
    key = plan_columns(plan.job, run_id) | {"source": source}
    return FORECASTS.of(
        key | {"site_id": site.id, "tonnes": site.tonnes, "sd_t": math.hypot(site.own_sd_t, site.shared_sd_t)}
        for site in plan.job.sites
        if site.estimated
    )


def with_actuals(rows: pa.Table, tonnages: pd.DataFrame) -> pa.Table:
    """One day's forecasts beside that day's weights."""
    weighed = tonnages.dropna(subset="tonnes")
    found_t = dict(zip(zip(weighed["site_id"], weighed["stream"], strict=True), weighed["tonnes"], strict=True))
    return FORECASTS.of(
        row | {"actual_tonnes": found_t.get((row["site_id"], row["stream"]))} for row in rows.to_pylist()
    )


def settle_forecasts(config: Config, inputs: Inputs) -> None:
    """Fill in actual_tonnes on each published day whose weights are among the inputs."""
    # Publishing stores forecast_rows, so it imports this module first.
    from tasks.publish import published_dates, read_day, replace_rows

    for date in sorted(set(published_dates(config, FORECASTS.name)) & set(inputs.tonnages["date"].dt.date)):
        rows = read_day(config, FORECASTS.name, date)
        if rows.num_rows:
            settled = with_actuals(rows, inputs.tonnages[inputs.tonnages["date"] == pd.Timestamp(date)])
            if settled["actual_tonnes"] != rows["actual_tonnes"]:
                replace_rows(config, FORECASTS, date, settled)
