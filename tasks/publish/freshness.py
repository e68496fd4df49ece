"""Decide what a run still has to do, by content."""

import datetime as dt
from collections.abc import Collection

from schemas.config import Config
from schemas.tables.catalogue import INPUT_TABLES
from schemas.tables.changes import AMENDMENTS
from schemas.tables.dimensions import SITES
from tasks.model.day import Day
from tasks.model.job import Job
from tasks.publish.commit import discard_abandoned, finish_interrupted, transaction
from tasks.publish.fingerprint import fingerprint, same_problem
from tasks.publish.input_rows import input_rows, rows_digest
from tasks.publish.parquet import parquet_path
from tasks.publish.replacement import (
    Replacement,
    due_sites,
    find_replacements,
    held_plans,
    refuse_removing,
    withdrawals,
)
from tasks.publish.standing import no_plan_error, require_districts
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


def preview_replacements(config: Config, day: Day, afresh: bool, protect: bool = False) -> list[Replacement]:
    """What planning the stale jobs, or all of them `afresh`, would replace if every site is served. Writes nothing."""
    with open_store(config) as store:
        stored = StoredDay(store, day.date, config.zone)
    held = held_plans(config, stored) if protect else set()
    jobs = (job for job in day.jobs if key_of(job) not in held and (afresh or not _is_current(stored, job)))
    replaced = find_replacements(stored, day, due_sites(jobs))
    refuse_removing(replaced, held)
    return replaced


def preview_withdrawal(config: Config, date: dt.date, districts: Collection[str] | None) -> list[Replacement]:
    """Raises InputError if there is nothing to withdraw. Writes nothing."""
    with open_store(config) as store:
        stored = StoredDay(store, date, config.zone)
    if not stored.plans:
        raise no_plan_error(config, date)
    require_districts(date, districts, {key: plan.parts for key, plan in stored.plans.items()})
    return withdrawals(stored, stored.chosen_keys(districts))


def held_jobs(config: Config, day: Day) -> list[tuple[Job, bool]]:
    """The jobs whose plans are `held_plans`, each with whether its input is still the one that was planned."""
    with open_store(config) as store:
        if store.read(parquet_path(AMENDMENTS, day.date)) is None:
            return []
        stored = StoredDay(store, day.date, config.zone)
    held = held_plans(config, stored)
    return [(job, _is_current(stored, job)) for job in day.jobs if key_of(job) in held]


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
    """A plan that was changed by hand is not outdated by another seed or time limit."""
    published = stored.fingerprint_of(job)
    return (
        same_problem(published, fingerprint(job))
        if key_of(job) in stored.changed_by_hand
        else published == fingerprint(job)
    )
