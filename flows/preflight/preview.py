"""A dry run: which plans a command would replace or remove. It needs no server, solves nothing and writes nothing."""

import datetime as dt
from collections.abc import Sequence
from functools import partial

from flows.preflight.date_range import Refused, all_refused, checked_days, protects_issued
from flows.summary.plans import BackfillSummary, DaySummary
from schemas.config import Config
from tasks.model.day import Day
from tasks.model.job import Job
from tasks.prepare.day import NothingDueError, load_inputs, prepare_day
from tasks.publish import ReplacementError, preview_replacements, refuse_shrinking
from tasks.solve import require_solvable
from tasks.travel import require_travel

_load = partial(load_inputs, cache=False)


def preview_day(config: Config, date: dt.date, districts: Sequence[str] | None, force: bool) -> DaySummary:
    """Raises InputError where the run would."""
    try:
        day = prepare_day(config, _load(config, date, date), date, districts)
    except NothingDueError as quiet:
        day = quiet.day
    check_quickly(config, day.jobs)
    return _preview(config, day, afresh=True, protect=not (force or day.is_holiday))


def preview_range(
    config: Config, first: dt.date, last: dt.date, districts: Sequence[str] | None, force: bool
) -> BackfillSummary:
    days, refused = [], []
    for day in checked_days(config, first, last, districts, _load, check_quickly):
        if isinstance(day, Refused):
            refused.append(day)
        elif isinstance(day, Day):
            try:
                days.append(_preview(config, day, afresh=force, protect=protects_issued(config, day, force)))
            except ReplacementError as error:
                refused.append(Refused(day.date, str(error)))
    if refused and not days:
        raise all_refused(refused)
    return BackfillSummary(first, last, config.output, tuple(days), refused=dict(refused))


def _preview(config: Config, day: Day, afresh: bool, protect: bool) -> DaySummary:
    replaced = preview_replacements(config, day, afresh, protect)
    if protect:
        refuse_shrinking(replaced)
    return DaySummary(
        day.date,
        config.output,
        config.currency,
        plans=(),
        rejects=len(day.rejects),
        warnings=day.warnings,
        notes=day.notes,
        replaced=tuple(replaced),
    )


def check_quickly(config: Config, jobs: Sequence[Job]) -> None:
    """As `check_jobs`, but no road graph is built."""
    for job in jobs:
        require_solvable(job)
        require_travel(job)
