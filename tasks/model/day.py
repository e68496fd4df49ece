"""Everything that is known about one day before any route is sought."""

import datetime as dt
from dataclasses import dataclass

import pandas as pd

from tasks.model.job import Job


@dataclass(frozen=True)
class Day:
    date: dt.date
    jobs: tuple[Job, ...]  # one per district or pool, and stream, with a site due
    districts: tuple[str, ...] | None  # those that the user chose, with the ids and all districts of their pools
    sites: pd.DataFrame  # the registry as of this day, as Inputs.sites
    rejects: pd.DataFrame  # as Inputs.rejects
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()  # for the summary, such as where the list of due sites came from
    guesses: tuple[str, ...] = ()  # made in reading the day's files
    # Districts in which a calendar or a day off says what is due, so that a published plan without a job goes.
    by_calendar: frozenset[str] = frozenset()
    nothing_due: str = ""  # why there is no job, if that is as it should be
    is_holiday: bool = False
    of_new_calendar: bool = False  # then a plan without a job goes even if it was changed by hand
