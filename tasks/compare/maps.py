"""Unpublished plans as the data that the day report's map draws."""

import datetime as dt
from typing import Any

import pyarrow as pa

from tasks.compare.days import Attempt
from tasks.model.day import Day
from tasks.publish.input_rows import input_rows
from tasks.publish.plan_rows import Run, plan_rows
from tasks.report.day_page import page_data
from tasks.report.published import read_published_day
from tasks.travel.lines import trace_plans


def map_data(attempt: Attempt) -> tuple[dict[str, Any] | None, list[str]]:
    """None if the day is missing; and a warning wherever the road engine failed."""
    config, day = attempt.scenario.config, attempt.day
    if not isinstance(day, Day):
        return None, []
    lines, warnings = trace_plans(attempt.plans)
    run = Run("", "", dt.datetime.now(dt.UTC), issued=False)
    plans = [plan_rows(plan, its, run).tables for plan, its in zip(attempt.plans, lines, strict=True)]
    tables = {name: pa.concat_tables(plan[name] for plan in plans) for name in plans[0]} | input_rows(config, day)
    return page_data(config, read_published_day(config, day.date, tables)), warnings
