"""Each past day twice: as it would have looked the night before, and as it turned out."""

import datetime as dt
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from schemas.config import Config
from schemas.errors import InputError
from tasks.forecast import History, NoHistoryError, estimate_blanks
from tasks.ingest import Inputs
from tasks.model.job import Job
from tasks.prepare.crews import with_crews
from tasks.prepare.date_range import Load, days_with_inputs
from tasks.prepare.day import build_jobs, due_in, load_inputs
from tasks.prepare.pools import chosen_districts
from tasks.validate import check_day


class Trial(NamedTuple):
    """Both jobs have the same sites in the same order."""

    blind: Job
    hindsight: Job


class TrialDay(NamedTuple):
    date: dt.date
    trials: tuple[Trial, ...]
    districts: tuple[str, ...] | None
    warnings: tuple[str, ...]

    @property
    def jobs(self) -> list[Job]:
        """Each trial's blind job, then its hindsight job."""
        return [job for trial in self.trials for job in trial]


class Skipped(NamedTuple):
    date: dt.date
    reason: str
    is_refused: bool = False  # for bad input


def trial_days(
    config: Config,
    first: dt.date,
    last: dt.date,
    districts: Sequence[str] | None = None,
    load: Load = load_inputs,
) -> Iterator[TrialDay | Skipped]:
    """One finding for each day of the range that has rows. Raises InputError if none of them can be replayed."""
    skipped, has_trials = [], False
    for date, inputs in days_with_inputs(config, first, last, load):
        if date in inputs.dates:
            finding = trial_day(config, inputs, date, districts)
            if isinstance(finding, Skipped):
                skipped.append(finding)
            else:
                has_trials = True
            yield finding
    if skipped and not has_trials:
        raise InputError(
            f"no day from {first} to {last} can be replayed; a day needs its own weights and those of earlier days. "
            f"{skipped[0].date}: {skipped[0].reason}"
        )
    if not has_trials:
        covered = f"they cover {min(inputs.dates)} to {max(inputs.dates)}" if inputs.dates else "check [tonnages] path"
        raise InputError(f"the tonnage files have no rows from {first} to {last}; {covered}")


def trial_day(
    config: Config, inputs: Inputs, date: dt.date, districts: Sequence[str] | None = None
) -> TrialDay | Skipped:
    chosen = chosen_districts(config, inputs, districts)
    try:
        warnings = [*inputs.warnings, *check_day(config, inputs, date)]
    except InputError as error:
        return Skipped(date, str(error), is_refused=True)
    listed = due_in(inputs.tonnages_on(date), inputs.sites_on(date), chosen)
    if listed["tonnes"].isna().all():
        return Skipped(date, "nothing was weighed")
    try:
        history = History.before(config, inputs, date)
    except NoHistoryError:
        return Skipped(date, "no recent earlier weights")
    weighed = history.lifts.loc[history.lifts["tonnes"].notna(), "stream"]
    real = listed[listed["tonnes"].notna() & listed["stream"].isin(weighed)]
    if real.empty:
        return Skipped(date, "no recent earlier weights")
    if left_out := len(listed) - len(real):
        warnings.append(f"{date}: {left_out} of the sites left out, for a blank weight or a new stream")
    blind = real.assign(estimated=True, **estimate_blanks(config, history, real[["site_id", "stream"]]))
    jobs = (with_crews(build_jobs(config, date, rows), inputs.rounds, inputs.sites_on(date)) for rows in (blind, real))
    trials = map(Trial, *jobs)
    return TrialDay(date, tuple(trials), chosen, tuple(warnings))
