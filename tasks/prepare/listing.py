"""Where a day's list of due sites comes from: its own rows, a published calendar, or the forecast."""

import datetime as dt
from functools import cache
from typing import NamedTuple

import pandas as pd

from schemas.config import Config
from schemas.dates import WEEKDAYS
from schemas.errors import NoInputError
from schemas.wording import count_of, some_of
from tasks.forecast import expected_rows, is_future
from tasks.ingest import Inputs
from tasks.model.repeats import Pattern, gap_on
from tasks.prepare.calendar import Followed, follow_calendar


class Listing(NamedTuple):
    rows: pd.DataFrame  # site_id, stream, tonnes, and what says where each row is from
    warnings: list[str]
    by_calendar: frozenset[str] = frozenset()  # as Day.by_calendar
    nothing_due: str = ""  # why it is right if none of the rows is due


def list_due(
    config: Config, inputs: Inputs, date: dt.date, chosen: tuple[str, ...] | None, today: dt.date, fill_days: bool
) -> Listing:
    """Raises NoInputError if the day needs rows and has none. Without `fill_days`, the forecast makes no list."""
    sites = inputs.sites_on(date)
    sites = sites[sites["district"].isin(chosen)] if chosen else sites
    rows, day_off = inputs.tonnages_on(date), config.calendar.day_off(date)
    is_listed, is_holiday = date in inputs.dates, config.calendar.is_holiday(date)
    # A past day's weights say what was lifted, holiday or not.
    was_worked = date < today and rows["tonnes"].notna().any()
    if is_listed and (was_worked or not is_holiday):
        return Listing(rows, [f"{date} is {day_off}, but its rows are planned"] if day_off else [])
    if day_off:
        ignored = (
            f"{date} is {day_off}, so no truck goes out for its {count_of(len(rows), 'row')}; list them for another day"
        )
        return Listing(rows[:0], [ignored] * is_listed, frozenset(sites["district"]), f"it is {day_off}")
    # A past gap between the files is never filled.
    is_gap = bool(inputs.dates) and date < min(today, max(inputs.dates))
    if not is_gap and (followed := follow_calendar(config, inputs, date, sites)):
        return _by_calendar(config, inputs, date, sites, followed, fill_days)
    if inputs.covers(date):
        return Listing(_usual_rows(config, inputs, date), [])
    if not (fill_days and is_future(inputs, date, today)):
        raise NoInputError(_no_rows(config, inputs, date))
    rows, warnings = expected_rows(config, inputs, date, chosen)
    if date < today:
        end = max(inputs.dates)
        warnings.append(f"{date} is past, but the tonnages end on {end}: this is a FORECAST, not what was lifted")
    return Listing(rows, warnings)


def _by_calendar(
    config: Config, inputs: Inputs, date: dt.date, sites: pd.DataFrame, followed: Followed, fill_days: bool
) -> Listing:
    """Districts that have no calendar are listed as if none had."""
    listing = Listing(followed.rows, followed.warnings, followed.districts, "the calendar has no lift on this day")
    others = sites[~sites["district"].isin(followed.districts)]
    names = tuple(sorted(others["district"].unique()))
    if names and inputs.covers(date):
        return _with_others(listing, _usual_rows(config, inputs, date), others, [])
    if not others["site_id"].isin(inputs.tonnages["site_id"]).any():
        idle = f"{date}: nothing is planned in {some_of(names)}, for want of a calendar and of recent tonnages"
        return listing._replace(warnings=listing.warnings + [idle] * bool(names))
    if not fill_days:
        raise NoInputError(f"{some_of(names)} has no calendar, and {_no_rows(config, inputs, date)}")
    rows, warnings = expected_rows(config, inputs, date, names)
    return _with_others(listing, rows, others, warnings)


def _usual_rows(config: Config, inputs: Inputs, date: dt.date) -> pd.DataFrame:
    """A kerbside registry's own weights, each raised by the days that a holiday has added to its gap."""
    rows, options = inputs.tonnages_on(date), config.calendar
    if not options.holidays:
        return rows
    monday = date - dt.timedelta(days=date.weekday(), weeks=8)  # before any holiday that can bear on the day
    ordinary = options.model_copy(update={"holidays": ()})

    @cache
    def growth(days: tuple[int, ...] | None) -> float:
        worked = tuple(day for day in days or range(7) if WEEKDAYS[day] in options.weekdays)
        pattern = Pattern(monday, 7, worked, worked)
        return (gap_on(options, pattern, date) or 1) / (gap_on(ordinary, pattern, date) or 1)

    return rows.assign(tonnes=rows["tonnes"] * [growth(days) for days in inputs.sites.loc[rows.index, "days"]])


def _with_others(listing: Listing, rows: pd.DataFrame, others: pd.DataFrame, warnings: list[str]) -> Listing:
    rows = pd.concat([listing.rows, rows[rows["site_id"].isin(others["site_id"])]], ignore_index=True)
    return Listing(rows, listing.warnings + warnings, listing.by_calendar)


def _no_rows(config: Config, inputs: Inputs, date: dt.date) -> str:
    if config.tonnages is None and not config.has_calendar:
        return "the config has no [tonnages], and no stretch has tonnes or households; add one of them"
    if config.tonnages is None:
        return (
            f"no calendar in the output has begun by {date}, and the config has no [tonnages]; "
            f"make one with `wasteroute calendar --from {date}`"
        )
    if not inputs.dates:
        return f"the tonnage files have no rows, for {date} or any other day; check [tonnages] path"
    return (
        f"the tonnage files have no rows for {date}; they cover {min(inputs.dates)} to {max(inputs.dates)}. "
        "Add its rows, with blank weights if those are to be estimated, or choose another date"
    )
