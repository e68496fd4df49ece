"""A schedule is read as Debian's cron reads it, by cronsim, and handed to Prefect in a form with one reading.

Prefect's parser differs: it refuses `5L`, takes `2-2` for every day, and joins `*/2` to a weekday with "or".
"""

import datetime as dt
from collections.abc import Collection
from typing import Any, NamedTuple

from cronsim import CronSim, CronSimError

MINUTES, HOURS, DAYS, MONTHS, WEEKDAYS = range(60), range(24), range(1, 32), range(1, 13), range(7)
WEEKS_OF_MONTH = range(1, 6)


class PlainCron(NamedTuple):
    text: str  # lists in place of ranges and steps
    day_or: bool  # whether it is enough that the day or the weekday matches


def next_due(cron: str, after: dt.datetime) -> dt.datetime:
    """By the clock of `after`'s time zone."""
    return next(CronSim(cron, after))


def plain_cron(cron: str) -> PlainCron:
    """Raises ValueError, with the reason, if the schedule cannot be read, never fires, or is beyond Prefect."""
    fields = _parse(cron)
    if CronSim.LAST_WEEKDAY in fields.days:
        raise ValueError("Prefect cannot run LW")
    days, weekdays = _listed(fields.days, DAYS), _weekdays(fields.weekdays)
    day_or = not fields.day_and
    if day_or and "*" in (days, weekdays):
        days = weekdays = "*"
    if day_or and ("#" in weekdays or "L" in weekdays):
        raise ValueError("Prefect cannot run a day of the month beside a weekday with # or L")
    times = [_listed(fields.minutes, MINUTES), _listed(fields.hours, HOURS)]
    return PlainCron(" ".join([*times, days, _listed(fields.months, MONTHS), weekdays]), day_or)


def _parse(cron: str) -> CronSim:
    if len(cron.split()) != 5:
        raise ValueError("wrong number of fields")
    try:
        next(fields := CronSim(cron, dt.datetime(2000, 1, 1)))
    except CronSimError as error:
        raise ValueError(str(error).lower()) from None
    except StopIteration:
        raise ValueError("it never fires") from None
    return fields


def _listed(values: Collection[int], every: range) -> str:
    if set(every).issubset(values):
        return "*"
    return ",".join("L" if value == CronSim.LAST else str(value) for value in sorted(values))


def _weekdays(items: Collection[Any]) -> str:
    """An item is a weekday, where 7 is Sunday as 0 is, or a weekday and its week of the month."""
    weekly = {item % 7 for item in items if isinstance(item, int)}
    monthly = {(item[0] % 7, item[1]) for item in items if isinstance(item, tuple) and item[0] % 7 not in weekly}
    if not monthly:
        return _listed(weekly, WEEKDAYS)
    monthly |= {(weekday, week) for weekday in weekly for week in WEEKS_OF_MONTH}  # Prefect does not mix the two
    return ",".join(f"L{day}" if week == CronSim.LAST else f"{day}#{week}" for day, week in sorted(monthly))
