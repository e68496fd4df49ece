"""Go through a comparison's days under all its configs at once. Needs no server."""

from collections.abc import Iterator

from flows.preflight.date_range import NoInput, Refused, all_refused, checked_days
from flows.runtime.reading import inputs_of
from schemas.errors import InputError
from tasks.compare.days import ComparedDay
from tasks.compare.scenarios import Request, Scenario
from tasks.compare.store import require_writable
from tasks.model.day import Day
from tasks.prepare.date_range import Load

NO_INPUT = "the tonnage files have no site due on this day"


def require_comparable(request: Request) -> None:
    """Raise InputError unless each config can plan one of the days, and the output can be written."""
    for scenario in request.scenarios:
        next(day for day in _days(request, scenario, inputs_of) if isinstance(day, Day))
    require_writable(request)


def compared_days(request: Request, load: Load) -> Iterator[ComparedDay]:
    """Each day for which any config has input."""
    for days in zip(*(_days(request, scenario, load) for scenario in request.scenarios), strict=True):
        if not all(isinstance(day, NoInput) for day in days):
            yield ComparedDay.of(request, days[0].date, [_day_or_reason(day) for day in days])


def _days(request: Request, scenario: Scenario, load: Load) -> Iterator[Day | NoInput | Refused]:
    """Ends in an InputError if no day could be planned. Errors name the config."""
    refused, has_day = [], False
    try:
        for day in checked_days(scenario.config, request.first, request.last, request.districts, load):
            has_day = has_day or isinstance(day, Day)
            refused += [day] if isinstance(day, Refused) else []
            yield day
        if not has_day:
            span = f"from {request.first} to {request.last}"
            raise all_refused(refused) if refused else InputError(f"no site is due {span}; choose days with tonnages")
    except InputError as error:
        raise InputError(f"{scenario.name}: {error}") from None


def _day_or_reason(day: Day | NoInput | Refused) -> Day | str:
    if isinstance(day, Day):
        return day
    return day.reason if isinstance(day, Refused) else NO_INPUT
