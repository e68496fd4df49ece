"""Gather the past days from which rounds are drawn. Needs no server."""

import datetime as dt
from collections.abc import Sequence
from typing import NamedTuple

from flows.preflight.date_range import Refused, all_refused, checked_days, require_any_day
from flows.runtime.reading import inputs_of
from schemas.config import Config
from schemas.errors import InputError
from tasks.model.day import Day
from tasks.model.job import Job
from tasks.prepare.date_range import Load
from tasks.rounds import require_unedited, without_crews


class PastDays(NamedTuple):
    jobs: list[Job]  # by date
    districts: tuple[str, ...] | None  # as Day.districts
    site_ids: set[str]  # of the registry
    warnings: list[str]


def past_days(
    config: Config, first: dt.date, last: dt.date, districts: Sequence[str] | None, load: Load = inputs_of
) -> PastDays:
    """A day with bad input is left out with a warning. Raises InputError if that leaves none."""
    past, refused = PastDays([], None, set(), []), []
    for day in checked_days(config, first, last, districts, load, check=lambda config, jobs: None):
        if isinstance(day, Day):
            past.jobs.extend(day.jobs)
            past.site_ids.update(day.sites["site_id"].tolist())
            past.warnings.extend(day.warnings)
            past = past._replace(districts=day.districts)
        elif isinstance(day, Refused):
            refused.append(day)
    if not past.jobs:
        raise (
            all_refused(refused) if refused else InputError(f"no site is due from {first} to {last}; choose other days")
        )
    return past._replace(
        warnings=[*(f"{date} is left out: {why}" for date, why in refused), *dict.fromkeys(past.warnings)]
    )


def require_drawable(
    config: Config, first: dt.date, last: dt.date, districts: Sequence[str] | None, force: bool
) -> None:
    """The flow checks again, but a refusal should not wait for Prefect to start."""
    if not force:
        require_unedited(config)
    require_any_day(without_crews(config), first, last, districts)
