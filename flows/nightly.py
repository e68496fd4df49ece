"""The scheduled run: wait for the day's input, plan it, and raise the alarm if that goes wrong."""

import datetime as dt
from collections.abc import Sequence
from typing import Any

from prefect import State, get_run_logger
from prefect.runtime import task_run

from flows.day import due_date, solve_and_publish
from flows.preflight.day import checked_day
from flows.runtime.alerts import call_webhook, print_outcome
from flows.runtime.interruption import resume_if_worker_stops
from flows.runtime.outcome import name_run, summary_flow
from flows.runtime.step import step
from flows.summary.plans import DaySummary
from schemas.config import Config
from schemas.errors import NoInputError
from tasks.ingest.inputs import Inputs
from tasks.model.day import Day
from tasks.prepare.day import load_inputs
from tasks.settings import load_config

ON_TROUBLE = [print_outcome, call_webhook]


@summary_flow("nightly", on_completion=[print_outcome], on_failure=ON_TROUBLE, on_crashed=ON_TROUBLE)
def nightly(
    config: str,
    districts: list[str] | None = None,
    output: str | None = None,
    algorithm: str | None = None,
    seed: int | None = None,
    seconds: float | None = None,
) -> DaySummary:
    """Plan the day that is `schedule.days_ahead` after the one on which this run is due."""
    settings = load_config(config, output=output, algorithm=algorithm, seed=seed, seconds=seconds)
    schedule, today = settings.schedule, due_date(settings)
    date = schedule.day_planned(today)
    name_run(str(date), districts)
    resume_if_worker_stops(schedule.webhook_url)
    await_input = step(
        "await input",
        _read_day,
        retries=schedule.retries,
        retry_delay_seconds=schedule.retry_min * 60,
        retry_condition_fn=_input_is_late,
    )
    return solve_and_publish(settings, *await_input(settings, date, districts, today))


def _read_day(config: Config, date: dt.date, districts: Sequence[str] | None, today: dt.date) -> tuple[Inputs, Day]:
    retries_left = config.schedule.retries + 1 - task_run.run_count
    try:
        inputs = load_inputs(config, date, date)
        return inputs, checked_day(config, inputs, date, districts, today, fill_days=retries_left <= 0)
    except NoInputError:
        if retries_left > 0:
            wait_min = retries_left * config.schedule.retry_min
            waiting = f"{date} has no rows yet: waiting up to {wait_min:g} min (schedule.retries), then forecasting it"
            get_run_logger().warning(waiting)
            print(waiting, flush=True)
        raise


def _input_is_late(task: Any, run: Any, state: State) -> bool:
    return isinstance(state.result(raise_on_failure=False), NoInputError)
