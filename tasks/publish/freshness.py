"""Decide what a run still has to do, by content."""

import datetime as dt

from schemas.config import Config
from schemas.tables.catalogue import INPUT_TABLES
from schemas.tables.forecasts import FORECASTS
from tasks.model.day import Day
from tasks.model.job import Job
from tasks.publish.commit import discard_abandoned, finish_interrupted, transaction
from tasks.publish.fingerprint import fingerprint, same_problem
from tasks.publish.first_fingerprint import as_of_today
from tasks.publish.input_rows import input_rows, rows_digest
from tasks.publish.store import open_store
from tasks.publish.stored_day import StoredDay, key_of
from tasks.publish.views import read_script


def require_output(config: Config, day: Day) -> None:
    """Call before solving: raises InputError if the day could not be published, and takes the jobs' fingerprints."""
    for job in day.jobs:
        fingerprint(job)
    with open_store(config) as store:
        read_script(store)  # like the day's own files, it refuses a newer format
        discard_abandoned(store)
        with transaction(store, str(day.date)):
            StoredDay(store, day.date)


def stale_jobs(config: Config, day: Day) -> list[Job]:
    """The jobs whose published plan is missing, failed, damaged or made from something else."""
    stored = _stored_day(config, day.date)
    return [job for job in day.jobs if not _is_current(stored, job)]


def changed_jobs(config: Config, day: Day) -> list[Job]:
    """As stale_jobs, but a plan of the same problem counts, whichever solver, seed or time limit made it."""
    stored = _stored_day(config, day.date)
    return [job for job in day.jobs if not same_problem(_published_fingerprint(stored, job), fingerprint(job))]


def is_published(config: Config, day: Day) -> bool:
    """Whether publishing the day would have nothing to write, remove or mend."""
    stored = _stored_day(config, day.date)
    return all(_is_current(stored, job) for job in day.jobs) and is_in_order(config, day, stored)


def is_in_order(config: Config, day: Day, stored: StoredDay) -> bool:
    """Whether all is as it should be, apart from the plans of the day's jobs."""
    if not stored.is_complete or stored.plan_keys(day.districts) - set(map(key_of, day.jobs)):
        return False
    inputs = input_rows(config, day)
    return all(stored.stamp(table).source == rows_digest(inputs[table.name]) for table in INPUT_TABLES)


def _stored_day(config: Config, date: dt.date) -> StoredDay:
    with open_store(config) as store:
        finish_interrupted(store, str(date))
        return StoredDay(store, date)


def _is_current(stored: StoredDay, job: Job) -> bool:
    return _published_fingerprint(stored, job) == fingerprint(job)


def _published_fingerprint(stored: StoredDay, job: Job) -> str:
    """Empty if the job has no good and whole plan."""
    if not stored.has(FORECASTS) and any(site.estimated for site in job.sites):
        return ""
    edition = stored.whole_edition(key_of(job))
    return as_of_today(edition.fingerprint or "", job) if edition else ""
