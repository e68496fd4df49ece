"""Which moment `--at` means."""

import datetime as dt

from schemas.config import Config
from schemas.config.base import parse_clock
from schemas.errors import InputError
from tasks.model.clock import horizon_s, shift_start
from tasks.model.job import Job
from tasks.publish.standing import StandingDay


def moment_of(config: Config, day: StandingDay, at: str | dt.time | None) -> dt.datetime | None:
    """In UTC. A time at which only the night's trucks can be out lies on the morning after the date."""
    if at is None:
        return None
    try:
        clock = parse_clock(at)
    except ValueError as error:
        raise InputError(f"--at: {error}") from None
    first, last = working_hours(config, day)
    dates = (day.date, day.date + dt.timedelta(days=1))
    moments = [dt.datetime.combine(date, clock, config.zone).astimezone(dt.UTC) for date in dates]
    if within := [moment for moment in moments if first <= moment <= last]:
        return within[0]
    if moments[0] < first:
        return moments[0]
    raise InputError(
        f"--at {at} is outside the working day of {day.date}, which runs from {clock_text(config, first)} "
        f"to {clock_text(config, last)}"
    )


def working_hours(config: Config, day: StandingDay) -> tuple[dt.datetime, dt.datetime]:
    """From when the first truck may leave to when the last must be back, or is."""
    job = Job(config, day.date, "", "", ())
    shifts = [shift for plan in day.plans.values() for shift in plan.shifts]
    starts = [shift_start(job, vehicle) for vehicle in config.vehicles]
    ends = [shift_start(job, v) + dt.timedelta(seconds=horizon_s(job, v)) for v in config.vehicles]
    return min(starts), max([*ends, *(shift["arrival"] for shift in shifts)])


def clock_text(config: Config, moment: dt.datetime) -> str:
    return f"{moment.astimezone(config.zone):%H:%M}"
