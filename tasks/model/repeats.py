"""The dates on which a site is lifted as its cycle repeats."""

import datetime as dt
from bisect import bisect_left
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from schemas.config.calendar import CalendarOptions

LONGEST_DELAY_DAYS = 28


class Pattern(NamedTuple):
    first: dt.date
    cycle_days: int
    days: tuple[int, ...]  # counted from `first`, rising
    weekdays: tuple[int, ...] | None = None  # the site's `days`, Monday 0


def may_lift(options: CalendarOptions, weekdays: tuple[int, ...] | None, date: dt.date) -> bool:
    return (weekdays is None or date.weekday() in weekdays) and options.day_off(date) is None


@lru_cache(maxsize=4096)
def next_lift_day(options: CalendarOptions, weekdays: tuple[int, ...] | None, date: dt.date) -> dt.date | None:
    """The date itself, or else the next working day that the site's `days` admit."""
    dates = (date + dt.timedelta(days=delay) for delay in range(LONGEST_DELAY_DAYS + 1))
    return next((later for later in dates if may_lift(options, weekdays, later)), None)


def lift_dates(options: CalendarOptions, pattern: Pattern, start: dt.date, end: dt.date) -> list[dt.date]:
    """From `start` to `end`, both included. Lifts that a day off moves onto one date become one."""
    planned = planned_dates(pattern, start - dt.timedelta(days=LONGEST_DELAY_DAYS), end)
    # Those before the first date only say how long a site has filled, so none moves into the cycle.
    moved = {date if date < pattern.first else next_lift_day(options, pattern.weekdays, date) for date in planned}
    return sorted(date for date in moved if date and start <= date <= end)


def gap_on(options: CalendarOptions, pattern: Pattern, date: dt.date) -> int | None:
    """The days since the lift before; None if there is no lift on the date."""
    start = date - dt.timedelta(days=pattern.cycle_days + LONGEST_DELAY_DAYS)
    dates = lift_dates(options, pattern, start, date)
    if (index := bisect_left(dates, date)) == len(dates):
        return None
    return (date - dates[index - 1]).days if index else pattern.cycle_days


def planned_dates(pattern: Pattern, start: dt.date, end: dt.date) -> Iterator[dt.date]:
    """Unmoved, in each repeat that reaches into these days."""
    first, cycle_days = pattern.first, pattern.cycle_days
    for repeat in range((start - first).days // cycle_days, (end - first).days // cycle_days + 1):
        yield from (first + dt.timedelta(days=repeat * cycle_days + day) for day in pattern.days)
