"""Plan a range of days."""

import datetime as dt

from flows.day import ingest, plan_job, publish_plans, refresh_overviews, report, settle
from flows.preflight.date_range import NoInput, Refused, all_refused, checked_days
from flows.runtime.day_queue import DayQueue
from flows.runtime.outcome import name_run, summary_flow
from flows.runtime.progress import watcher
from flows.runtime.step import step
from flows.summary.plans import BackfillSummary
from schemas.config import Config
from tasks.ingest.inputs import Inputs
from tasks.publish import published_dates, read_day, stale_jobs, withdraw_day
from tasks.settings import load_config

withdraw = step("withdraw", withdraw_day)


@summary_flow("backfill")
def backfill(
    config: str,
    first: dt.date,
    last: dt.date,
    districts: list[str] | None = None,
    output: str | None = None,
    algorithm: str | None = None,
    seed: int | None = None,
    seconds: float | None = None,
    force: bool = False,
) -> BackfillSummary:
    """Bring the plans from `first` to `last` into line with the inputs. With `force`, plan them all afresh."""
    settings = load_config(config, output=output, algorithm=algorithm, seed=seed, seconds=seconds)
    name_run(f"{first} to {last}", districts)
    without_input = []
    with watcher().activity(f"{first} to {last}") as advance, DayQueue(settings, plan_job, publish_plans) as queue:
        for day in checked_days(settings, first, last, districts, _ingest_and_settle):
            advance((day.date - first).days / ((last - first).days + 1))
            if isinstance(day, NoInput):
                without_input.append(day.date)
            elif isinstance(day, Refused):
                queue.refused.append(day)
            else:
                queue.add(day, day.jobs if force else stale_jobs(settings, day))
        days = queue.finish()
    if queue.refused and not days:
        raise all_refused(queue.refused)
    withdrawn = _withdraw_plans(settings, without_input, districts)
    if days or withdrawn:
        refresh_overviews(settings)
    return BackfillSummary(
        first, last, settings.output, tuple(days), tuple(without_input), tuple(withdrawn), dict(queue.refused)
    )


def _ingest_and_settle(config: Config, first: dt.date, last: dt.date) -> Inputs:
    inputs = ingest(config, first, last)
    settle(config, inputs)
    return inputs


def _withdraw_plans(config: Config, dates: list[dt.date], districts: list[str] | None) -> list[dt.date]:
    published = set(published_dates(config)) if dates else set()
    withdrawn = [date for date in dates if date in published and _was_planned_from_rows(config, date, districts)]
    for date in withdrawn:
        withdraw(config, date, districts or None)
        report(config, date)
    return withdrawn


def _was_planned_from_rows(config: Config, date: dt.date, districts: list[str] | None) -> bool:
    """A plan made from a forecast, such as tomorrow's, has lost no input and stays."""
    costs = read_day(config, "costs", date).to_pylist()
    stops = read_day(config, "stops", date).select(["district", "kind", "estimated"]).to_pylist()
    parts = costs + [stop for stop in stops if stop["kind"] == "site"]
    return any(not part["estimated"] for part in parts if not districts or part["district"] in districts)
