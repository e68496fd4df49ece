"""Which plans crews may have driven."""

import datetime as dt
from zoneinfo import ZoneInfo

import pyarrow as pa

from schemas.tables.plans import RUNS
from tasks.model.job import Job


def is_issued(job: Job, planned_at: dt.datetime, follows_issued: bool) -> bool:
    """`follows_issued` says that an issued plan of the day has been replaced, now or earlier."""
    estimated = [site.estimated for site in job.sites]
    # The day's real weights with a few left blank give a plan in hindsight, which must not hide the one driven.
    is_forecast = all(estimated) if follows_issued else any(estimated)
    return is_forecast or _is_in_time(job.date, planned_at, job.config.zone)


def with_issued(runs: pa.Table, costs: pa.Table, zone: ZoneInfo) -> pa.Table:
    """Fills in `issued` where the first release, which had no such column, wrote the row."""
    if not runs["issued"].null_count:
        return runs
    forecast = {(plan["district"], plan["stream"]) for plan in costs.to_pylist() if plan["estimated"]}
    rows = runs.to_pylist()
    for run in rows:
        if run["issued"] is None:
            is_forecast = (run["district"], run["stream"]) in forecast
            run["issued"] = is_forecast or _is_in_time(run["date"], run["planned_at"], zone)
    return RUNS.of(rows)


def _is_in_time(date: dt.date, planned_at: dt.datetime | None, zone: ZoneInfo) -> bool:
    return planned_at is not None and planned_at.astimezone(zone).date() <= date
