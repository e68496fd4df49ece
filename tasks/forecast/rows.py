"""The forecasts table: written with a plan, and completed once the weights are known."""

import math
from functools import partial

import pandas as pd
import pyarrow as pa

from schemas.config import Config
from schemas.tables.forecasts import FORECASTS
from tasks.cost.tabulate import Row, plan_columns
from tasks.ingest.inputs import Inputs
from tasks.job import Place
from tasks.plan import Plan


def forecast_rows(plan: Plan, run_id: str) -> pa.Table:
    key = plan_columns(plan.job, run_id) | {"source": "plan"}
    return FORECASTS.of(key | site_forecast(site) for site in plan.job.sites if site.estimated)


def site_forecast(site: Place) -> Row:
    return {"site_id": site.id, "tonnes": site.tonnes, "sd_t": math.hypot(site.own_sd_t, site.shared_sd_t)}


def with_actuals(rows: pa.Table, tonnages: pd.DataFrame) -> pa.Table:
    """One day's forecasts beside that day's weights."""
    weighed = tonnages.dropna(subset="tonnes")
    found_t = dict(zip(zip(weighed["site_id"], weighed["stream"], strict=True), weighed["tonnes"], strict=True))
    return FORECASTS.of(
        row | {"actual_tonnes": found_t.get((row["site_id"], row["stream"]))} for row in rows.to_pylist()
    )


def settle_forecasts(config: Config, inputs: Inputs) -> None:
    """Fill in actual_tonnes on each published day whose weights are among the inputs, and follow corrections."""
    # Publishing stores forecast_rows, so it imports this module first.
    from tasks.publish import published_dates, read_day, update_rows

    weighed = {day.date() for day in inputs.tonnages["date"].unique()}
    for date in sorted(weighed.intersection(published_dates(config, FORECASTS.name))):
        if rows := read_day(config, FORECASTS.name, date):
            settle = partial(with_actuals, tonnages=inputs.tonnages_on(date))
            if settle(rows) != rows:  # else the day need not be locked
                update_rows(config, FORECASTS, date, settle)
