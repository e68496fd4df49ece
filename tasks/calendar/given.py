"""Lay a calendar that is given back over the new cycle."""

import datetime as dt
from collections.abc import Mapping

import pandas as pd

from schemas.config.calendar import CalendarOptions
from schemas.dates import WEEKDAY_NAMES, WEEKDAYS
from schemas.wording import some_of
from tasks.calendar.rates import KEY
from tasks.ingest.reading import Reading
from tasks.model.repeats import Pattern, next_lift_day, planned_dates

Days = Mapping[tuple[str, str], tuple[int, ...]]  # by site and stream, counted from the cycle's first date


def own_cycle_days(options: CalendarOptions, lifts: pd.DataFrame, reading: Reading) -> pd.Series:
    """The length of the cycle that each row is from. A row without one follows the rest of the file."""
    stated = lifts["cycle_days"].dropna()
    for row, days in stated[(stated < 1) | (stated > 366) | (stated % 1 > 0)].items():
        raise reading.error(f"cycle_days is {days:g}; write the days of the cycle, or leave it blank", row)
    days = lifts["cycle_days"].fillna(stated.mode().iloc[0] if len(stated) else options.cycle_days).astype(int)
    first, last = lifts["date"].min(), lifts["date"].max()
    # A published calendar dates the lifts of a site that is not yet in use a cycle later.
    if (last - first).days >= days.max() * (2 if len(stated) else 1):
        row = (lifts["date"] - lifts["date"].median()).abs().idxmax()
        raise reading.error(
            f"the dates run from {first.date()} to {last.date()}, which is more than one cycle of {days.max()} days; "
            "correct the date, or set cycle_days in [calendar]",
            row,
        )
    return days


def with_streams(lifts: pd.DataFrame, streams: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """A row without a stream holds for all of its site's, which share its tonnes."""
    of_site = streams.groupby("site_id")["stream"].agg(list).to_dict()
    meant = []
    for row, site_id, stream in lifts[KEY].itertuples():
        meant.append([name for name in of_site[site_id] if stream.casefold() in ("", name.casefold())])
        if not meant[-1]:
            known = some_of(of_site[site_id])
            raise reading.error(f"site {site_id!r} has no stream {stream!r}, only {known}; correct it", row)
    lifts = lifts.assign(stream=pd.Series(meant, lifts.index, object), tonnes=lifts["tonnes"] / list(map(len, meant)))
    return lifts.explode("stream").astype({"stream": "str"}).drop_duplicates(["date", *KEY])


def listed_fill(lifts: pd.DataFrame) -> pd.Series:
    """Tonnes a day by site and stream, for those with any weight."""
    return lifts.assign(fill=lifts["tonnes"] / lifts["cycle_days"]).groupby(KEY)["fill"].sum(min_count=1)


def require_drivable(options: CalendarOptions, lifts: pd.DataFrame, sites: pd.DataFrame, reading: Reading) -> None:
    """A holiday moves its lifts, as in any repeat. Any other day that cannot be driven is a slip."""
    weekdays = dict(zip(sites["site_id"], sites["days"], strict=True))
    for row, date, site_id, days in lifts[["date", "site_id", "cycle_days"]].itertuples():
        day = f"{date.date()} is a {WEEKDAY_NAMES[date.weekday()]}"
        if options.cycle_days % days:
            raise reading.error(f"its cycle has {days} days; set cycle_days = {days} in [calendar]", row)
        if WEEKDAYS[date.weekday()] not in options.weekdays:
            raise reading.error(f"{day}, which is not among [calendar] weekdays; choose another day", row)
        if weekdays[site_id] is not None and date.weekday() not in weekdays[site_id]:
            allowed = "|".join(WEEKDAYS[weekday] for weekday in weekdays[site_id])
            raise reading.error(f"{day}, but site {site_id!r} has the days {allowed}; change either", row)


def patterns_of(lifts: pd.DataFrame, sites: pd.DataFrame, first: dt.date) -> dict[tuple[str, str], Pattern]:
    weekdays, days = dict(zip(sites["site_id"], sites["days"], strict=True)), dict[tuple[str, str, int], set[int]]()
    lengths = lifts.groupby(KEY)["cycle_days"].transform("max")
    for date, site_id, stream, length in zip(lifts["date"], lifts["site_id"], lifts["stream"], lengths, strict=True):
        days.setdefault((site_id, stream, length), set()).add((date.date() - first).days % length)
    return {key[:2]: Pattern(first, key[2], tuple(sorted(its)), weekdays[key[0]]) for key, its in days.items()}


def days_in_cycle(options: CalendarOptions, patterns: Mapping[tuple[str, str], Pattern], first: dt.date) -> Days:
    """The days on which the patterns fall in the cycle from `first`. A lift that is moved past its end wraps round."""
    last, found = first + dt.timedelta(days=options.cycle_days - 1), {}
    for pattern in set(patterns.values()):
        dates = planned_dates(pattern, first, last)
        moved = {next_lift_day(options, pattern.weekdays, date) for date in dates if first <= date <= last}
        wrapped = (date if date <= last else next_lift_day(options, pattern.weekdays, first) for date in moved if date)
        found[pattern] = tuple(sorted({(date - first).days for date in wrapped if date and date <= last}))
    return {key: found[pattern] for key, pattern in patterns.items() if found[pattern]}
