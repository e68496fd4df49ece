"""Decide what a run still has to do, by content."""

import datetime as dt

from schemas.config import Config
from schemas.tables.catalogue import INPUT_TABLES
from schemas.tables.dimensions import SITES
from tasks.model.day import Day
from tasks.model.job import Job
from tasks.publish.commit import discard_abandoned, finish_interrupted, transaction
from tasks.publish.fingerprint import fingerprint, same_problem
from tasks.publish.input_rows import input_rows, rows_digest
from tasks.publish.replacement import Replacement, due_sites, find_replacements
from tasks.publish.store import open_store
from tasks.publish.stored_day import StoredDay
from tasks.publish.views import read_script


def require_output(config: Config, day: Day) -> None:
    """Call before solving: raises InputError if the day could not be published, and takes the jobs' fingerprints."""
    for job in day.jobs:
        fingerprint(job)
    with open_store(config) as store:
        read_script(store)  # like the day's own files, it refuses a newer format
        discard_abandoned(store)
        with transaction(store, str(day.date)):
            stored = StoredDay(store, day.date, config.zone)
    if day.districts:  # raises if they are only a part of a published pool
        find_replacements(stored, day, due_sites(day.jobs))


def stale_jobs(config: Config, day: Day) -> list[Job]:
    """The jobs whose published plan is missing, failed, damaged or made from something else."""
    stored = _stored_day(config, day.date)
    return [job for job in day.jobs if not _is_current(stored, job)]


def changed_jobs(config: Config, day: Day) -> list[Job]:
    """As stale_jobs, but a plan of the same problem counts, whichever solver, seed or time limit made it."""
    stored = _stored_day(config, day.date)
    return [job for job in day.jobs if not same_problem(stored.fingerprint_of(job), fingerprint(job))]


def preview_replacements(config: Config, day: Day, afresh: bool) -> list[Replacement]:
    """What planning the stale jobs, or all of them `afresh`, would replace if every site is served. Writes nothing."""
    with open_store(config) as store:
        stored = StoredDay(store, day.date, config.zone)
    return find_replacements(stored, day, due_sites(job for job in day.jobs if afresh or not _is_current(stored, job)))


def is_published(config: Config, day: Day) -> bool:
    """Whether publishing the day would have nothing to write, remove or mend."""
    stored = _stored_day(config, day.date)
    return all(_is_current(stored, job) for job in day.jobs) and is_in_order(config, day, stored)


def is_in_order(config: Config, day: Day, stored: StoredDay) -> bool:
    """Whether all is as it should be, apart from the plans of the day's jobs."""
    if not stored.is_complete or find_replacements(stored, day, {}):
        return False
    inputs = input_rows(config, day)
    if "notes" not in stored.columns(SITES) and any(inputs[SITES.name]["notes"].to_pylist()):
        return False  # the sheets lack them
    # By the columns that each file has, so that a release which adds one does not rewrite every stored day.
    digests = {table: rows_digest(inputs[table.name].select(stored.columns(table))) for table in INPUT_TABLES}
    return all(stored.stamp(table).source == digest for table, digest in digests.items())


def _stored_day(config: Config, date: dt.date) -> StoredDay:
    with open_store(config) as store:
        finish_interrupted(store, str(date))
        return StoredDay(store, date, config.zone)


def _is_current(stored: StoredDay, job: Job) -> bool:
    return stored.fingerprint_of(job) == fingerprint(job)
