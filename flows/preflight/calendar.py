"""All that can refuse a calendar, and its dry run. Needs no server."""

import datetime as dt
from collections.abc import Sequence

from flows.preflight.day import check_jobs
from flows.preflight.preview import check_quickly
from schemas.config import Config
from tasks.calendar.days import day_of, outlasting_days
from tasks.calendar.request import Request, cycle_dates, prepare_calendar
from tasks.ingest import Inputs
from tasks.prepare.day import load_inputs
from tasks.publish import Replacement, preview_replacements, require_output


def checked_request(
    config: Config,
    inputs: Inputs,
    first: dt.date,
    districts: Sequence[str] | None,
    lifts: str | None,
    stay_close: bool,
    force: bool,
) -> Request:
    request = prepare_calendar(config, inputs, first, districts, lifts, stay_close)
    check_jobs(config, [job for cycle in request.cycles for job in (cycle.job, *cycle.crewed.values())])
    require_output(config, day_of(request, first, []))
    _replacements(request, force)
    return request


def preview_calendar(
    config: Config, first: dt.date, districts: Sequence[str] | None, lifts: str | None, stay_close: bool, force: bool
) -> list[Replacement]:
    """The plans that would go to the history. Raises InputError where the command would, and writes nothing."""
    inputs = load_inputs(config, first, cycle_dates(config, first)[-1], cache=False)
    request = prepare_calendar(config, inputs, first, districts, lifts, stay_close)
    check_quickly(config, [cycle.job for cycle in request.cycles])
    return _replacements(request, force)


def _replacements(request: Request, force: bool) -> list[Replacement]:
    """Whichever days are chosen, every plan of the cycle's dates goes."""
    days = [day_of(request, date, [], "a new calendar plans its day") for date in request.dates]
    return [
        plan
        for day in (*days, *outlasting_days(request))
        for plan in preview_replacements(request.config, day, afresh=True, protect=not force)
    ]
