"""Decide what a run still has to do, by content."""

import datetime as dt

from schemas.config import Config
from schemas.tables.catalogue import INPUT_TABLES
from schemas.tables.forecasts import FORECASTS
from tasks.day import Day
from tasks.job import Job
from tasks.publish.commit import finish_interrupted, transaction
from tasks.publish.fingerprint import fingerprint
from tasks.publish.input_rows import input_rows, rows_digest
from tasks.publish.store import open_store
from tasks.publish.stored_day import StoredDay, key_of


def require_output(config: Config, date: dt.date) -> None:
    """Raise InputError now, and not after solving, if the day could not be published."""
    with open_store(config) as store, transaction(store, str(date)):
        StoredDay(store, date)


def stale_jobs(config: Config, day: Day) -> list[Job]:
    """The jobs whose published plan is missing, failed, damaged or made from something else."""
    stored = _stored_day(config, day.date)
    return [job for job in day.jobs if not _is_current(stored, job)]


def is_published(config: Config, day: Day) -> bool:
    """Whether publishing the day would have nothing to write, remove or mend."""
    stored = _stored_day(config, day.date)
    return all(_is_current(stored, job) for job in day.jobs) and needs_only_plans(config, day, stored)


def needs_only_plans(config: Config, day: Day, stored: StoredDay) -> bool:
    if not stored.is_complete or stored.plan_keys(day.districts) - set(map(key_of, day.jobs)):
        return False
    inputs = input_rows(config, day)
    return all(stored.stamp(table).source == rows_digest(inputs[table.name]) for table in INPUT_TABLES)


def _stored_day(config: Config, date: dt.date) -> StoredDay:
    with open_store(config) as store:
        finish_interrupted(store)
        return StoredDay(store, date)


def _is_current(stored: StoredDay, job: Job) -> bool:
    if not stored.has(FORECASTS) and any(site.estimated for site in job.sites):
        return False
    edition = stored.whole_edition(key_of(job))
    return edition is not None and edition.fingerprint == fingerprint(job)
