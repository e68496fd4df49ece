"""Choose each site's days in a repeating cycle, and plan those days."""

import datetime as dt
from collections.abc import Sequence

from prefect.runtime import flow_run

from flows.day import close_day, ingest, publish_plans, refresh_overviews, settle
from flows.preflight.calendar import checked_request
from flows.runtime.cycles import plan_cycles
from flows.runtime.outcome import name_run, summary_flow
from flows.runtime.progress import watcher
from flows.runtime.step import step
from flows.summary.calendar import CalendarSummary, summarise_calendar
from flows.summary.failure import after_publishing, before_calendar
from flows.summary.plans import DaySummary
from tasks.calendar.days import outlasting_days, planned_days, without_failed
from tasks.calendar.request import Request, cycle_dates, with_calendar
from tasks.calendar.tabulate import tabulate_calendar
from tasks.model.cycle import PlannedCycle
from tasks.publish.calendars import store_calendar
from tasks.report.calendar_files import calendar_files
from tasks.settings import load_config

validate = step("learn fill rates", checked_request)
back_test = step("test on past weeks", tabulate_calendar)
publish = step("publish calendar", store_calendar)


@summary_flow("calendar", CalendarSummary.as_markdown)
def calendar(
    config: str,
    first: dt.date,
    districts: list[str] | None = None,
    output: str | None = None,
    algorithm: str | None = None,
    seed: int | None = None,
    seconds: float | None = None,
    lifts: str | None = None,
    stay_close: bool = False,
    force: bool = False,
) -> CalendarSummary:
    """Publish the cycle that starts on `first`, and a plan for each of its days.

    The sites in the file `lifts` keep its days. With `stay_close`, lifts move from that file's days, or else from the
    last calendar's, only where it pays. With `force`, plans that were changed by hand are replaced too.
    """
    settings = with_calendar(load_config(config, output=output, algorithm=algorithm, seed=seed, seconds=seconds))
    last = cycle_dates(settings, first)[-1]
    name_run(f"{first} to {last}", districts)
    inputs = ingest(settings, first, last)
    request = validate(settings, inputs, first, districts, lifts, stay_close, force)
    planned, failed = plan_cycles(request)
    request = without_failed(request, [job for job, _ in failed])
    planned = [its for its in planned if any(its.cycle is cycle for cycle in request.cycles)]
    if not planned:
        raise failed[0][1]
    tables = back_test(request, planned, str(flow_run.id))
    # The calendar comes last, so that whoever finds its file finds its days in place.
    with before_calendar():
        days = _publish_days(request, planned)
        earlier = publish(settings, first, tables, request.districts, calendar_files)
    with after_publishing(outdated="the forecasts' actual_tonnes, the views and the dashboard"):
        settle(settings, inputs)
    refresh_overviews(settings)
    return summarise_calendar(request, planned, tables, days, failed, earlier)


def _publish_days(request: Request, planned: Sequence[PlannedCycle]) -> list[DaySummary]:
    config, summaries = request.config, []
    with watcher().activity("Publishing the days") as advance:
        for done, (day, plans) in enumerate(planned_days(request, planned), start=1):
            summaries.append(publish_plans(config, day, plans, False) if plans else close_day(config, day))
            advance(done / len(request.dates))
    return summaries + [close_day(config, day) for day in outlasting_days(request)]
