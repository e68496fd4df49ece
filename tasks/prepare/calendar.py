"""What a published calendar has due on a day that has no list."""

import datetime as dt
from collections.abc import Iterator
from functools import cache, partial
from typing import NamedTuple

import pandas as pd

from schemas.config import Config
from schemas.errors import NoInputError
from schemas.wording import count_of, some_of
from tasks.forecast import History, NoHistoryError
from tasks.ingest import Inputs
from tasks.model.repeats import Pattern, gap_on
from tasks.publish.calendars import lifts_in_force

KEY = ["site_id", "stream"]


class Followed(NamedTuple):
    rows: pd.DataFrame  # site_id, stream, gap_days, and tonnes, which are blank where they are to be forecast
    districts: frozenset[str]  # those of the sites that have a calendar
    warnings: list[str]


def follow_calendar(config: Config, inputs: Inputs, date: dt.date, sites: pd.DataFrame) -> Followed | None:
    """None if none of these sites' districts has a calendar by then."""
    lifts = lifts_in_force(config, date, sites["district"].unique())
    if lifts.empty:
        return None
    known = with_patterns(lifts, sites)
    gap_of = cache(partial(gap_on, config.calendar, date=date))
    known["gap_days"] = pd.Series(map(gap_of, known["pattern"]), known.index, float)
    due = known[known["gap_days"].notna()]
    rows = _with_weights(config, inputs, date, due) if len(due) else due.assign(tonnes=0.0)
    districts = frozenset(lifts["district"])
    doubts = [*_doubt_missing(sites[sites["district"].isin(districts)], lifts), *_doubt_moved(date, due)]
    return Followed(rows[[*KEY, "gap_days", "tonnes"]], districts, [f"{date}: {doubt}" for doubt in doubts])


def with_patterns(lifts: pd.DataFrame, sites: pd.DataFrame) -> pd.DataFrame:
    """Rows of CALENDAR as one for each stream of these sites, with its Pattern."""
    lifts = lifts[lifts["site_id"].isin(sites["site_id"])]
    weekdays, days = dict(zip(sites["site_id"], sites["days"], strict=True)), dict[tuple[str, str], set[int]]()
    for lift in lifts.itertuples():
        days.setdefault((lift.site_id, lift.stream), set()).add((lift.date - lift.first_date).days % lift.cycle_days)
    known = lifts.drop_duplicates(KEY).reset_index(drop=True)
    patterns = [
        Pattern(its.first_date, its.cycle_days, tuple(sorted(days[its.site_id, its.stream])), weekdays[its.site_id])
        for its in known.itertuples()
    ]
    return known.assign(pattern=pd.Series(patterns, dtype=object))


def _with_weights(config: Config, inputs: Inputs, date: dt.date, due: pd.DataFrame) -> pd.DataFrame:
    """The calendar's own weights stand only where there are no tonnages to forecast from."""
    due = due.assign(tonnes=due["fill_t_per_day"] * due["gap_days"])
    try:
        history = History.before(config, inputs, date)
    except NoHistoryError as error:
        if config.tonnages and due["learned"].any():
            raise NoInputError(str(error)) from None
        return due
    lifts = history.lifts.assign(weighed=history.lifts["tonnes"].notna())
    seen = due[KEY].join(lifts.groupby(KEY).agg(last=("date", "max"), weighed=("weighed", "any")), on=KEY)
    # Up to their last day, the tonnages say whether a lift was made. After it, the calendar is taken at its word.
    is_reported = due["gap_days"] >= (history.date - lifts["date"].max()).days
    real_days = (history.date - seen["last"]).dt.days.clip(upper=due["cycle_days"] + due["gap_days"])
    is_weighed = seen["weighed"].eq(True)
    gap_days = due["gap_days"].mask(is_weighed & is_reported, real_days)
    return due.assign(gap_days=gap_days, tonnes=due["tonnes"].mask(is_weighed))


def _doubt_missing(sites: pd.DataFrame, lifts: pd.DataFrame) -> Iterator[str]:
    if len(missing := sites.loc[~sites["site_id"].isin(lifts["site_id"]), "site_id"]):
        yield (
            f"the calendar has no lift for {count_of(len(missing), 'site')} of the registry: "
            f"{some_of(sorted(missing))}. To fit new sites in, run `wasteroute calendar --stay-close`"
        )


def _doubt_moved(date: dt.date, due: pd.DataFrame) -> Iterator[str]:
    moved = [
        site_id
        for site_id, pattern in zip(due["site_id"], due["pattern"], strict=True)
        if (date - pattern.first).days % pattern.cycle_days not in pattern.days
    ]
    if moved:
        yield f"a day off has moved {count_of(len(moved), 'lift')} to this day, heavier than usual: {some_of(moved)}"
