"""Merge new plans with those that a day already has, and replace all its files as one."""

import datetime as dt
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

import pyarrow as pa

from schemas.config import Config
from schemas.tables.catalogue import INPUT_TABLES, PLAN_TABLES, TABLES
from schemas.tables.declare import FLAG, Table
from schemas.tables.forecasts import FORECASTS
from schemas.tables.plans import STOPS, TRIP_LINES
from tasks.model.day import Day
from tasks.model.plan import Plan
from tasks.publish.commit import Changes, finish_interrupted, transaction
from tasks.publish.fingerprint import fingerprint
from tasks.publish.freshness import is_in_order
from tasks.publish.geopackage import SIDE_FILE_SUFFIXES, encode_geopackage, geopackage_path
from tasks.publish.input_rows import input_rows, rows_digest, still_named
from tasks.publish.parquet import encode_parquet, parquet_path
from tasks.publish.plan_rows import PlanRows, plan_rows
from tasks.publish.stamp import PlanKey, Stamp
from tasks.publish.store import open_store
from tasks.publish.stored_day import StoredDay, is_chosen, key_of, keys_of
from tasks.travel.lines import TripLines, straight_trips


class Content(NamedTuple):
    rows: pa.Table
    stamp: Stamp


def publish_day(
    config: Config, day: Day, plans: Iterable[Plan], run_id: str, lines: Sequence[TripLines] | None = None
) -> None:
    """Store the plans, keep those of the day's other jobs, and remove those in its districts that have no job.

    `lines` are in the order of `plans`. Without them the trips are drawn straight.
    """
    due, plans = {key_of(job): job for job in day.jobs}, list(plans)
    new = {}
    for plan, its_lines in zip(plans, lines or map(straight_trips, plans), strict=True):
        # A plan from another machine holds a copy of its job, whose fingerprint has not been taken.
        key = key_of(plan.job)
        new[key] = plan_rows(plan, its_lines, run_id, fingerprint(due[key] if due.get(key) == plan.job else plan.job))
    with open_store(config) as store:
        finish_interrupted(store)
        with transaction(store, str(day.date)) as commit:
            stored = StoredDay(store, day.date)
            new = _without_harmful_failures(new, stored)
            if new or not is_in_order(config, day, stored):
                contents = _merge_plans(stored, new, lambda key: is_chosen(key, day.districts) and key not in due)
                commit(_files(day.date, contents | _merge_inputs(stored, input_rows(config, day), contents)))


def withdraw_day(config: Config, date: dt.date, districts: Collection[str] | None = None) -> bool:
    """Remove the plans of districts whose input is gone, and the day's files with the last. True if there were any."""
    with open_store(config) as store:
        finish_interrupted(store, str(date))
        if StoredDay(store, date).is_empty:
            return False
        with transaction(store, str(date)) as commit:
            stored = StoredDay(store, date)
            contents = _merge_plans(stored, {}, lambda key: is_chosen(key, districts))
            if all(len(contents[table.name].rows) == len(stored.read(table)[0]) for table in PLAN_TABLES):
                return False
            has_plans = any(len(contents[table.name].rows) for table in PLAN_TABLES)
            commit(_files(date, contents) if has_plans else _no_files(date, contents[FORECASTS.name]))
            return True


def _without_harmful_failures(new: Mapping[PlanKey, PlanRows], stored: StoredDay) -> dict[PlanKey, PlanRows]:
    """A failure is recorded only where it takes no routes away."""
    if all(plan.edition.fingerprint for plan in new.values()):
        return dict(new)
    routed = {key for table in (STOPS, TRIP_LINES) for key in keys_of(stored.read(table)[0])}
    return {key: plan for key, plan in new.items() if plan.edition.fingerprint or key not in routed}


def _merge_plans(
    stored: StoredDay, new: Mapping[PlanKey, PlanRows], is_gone: Callable[[PlanKey], bool]
) -> dict[str, Content]:
    def stays(key: PlanKey) -> bool:
        return key not in new and not is_gone(key)

    contents = {FORECASTS.name: _merge_forecasts(stored, new, is_gone)}
    for table in PLAN_TABLES:
        rows, stamp = stored.read(table)
        editions = {key: edition for key, edition in stamp.plans.items() if stays(key)}
        editions |= {key: plan.edition for key, plan in new.items()}
        contents[table.name] = Content(_joined(table, rows, map(stays, keys_of(rows)), new), Stamp(editions))
    return contents


def _merge_forecasts(stored: StoredDay, new: Mapping[PlanKey, PlanRows], is_gone: Callable[[PlanKey], bool]) -> Content:
    """An estimate outlives the plan that rested on it, so that it can be set beside the real weight."""
    rows, _ = stored.read(FORECASTS)
    renewed = {key for key, plan in new.items() if len(plan.tables[FORECASTS.name])}
    stays = (
        key not in renewed and not (source == "plan" and is_gone(key))
        for key, source in zip(keys_of(rows), rows["source"].to_pylist(), strict=True)
    )
    return Content(_joined(FORECASTS, rows, stays, new), Stamp())


def _joined(table: Table, earlier: pa.Table, stays: Iterable[bool], new: Mapping[PlanKey, PlanRows]) -> pa.Table:
    parts = [earlier.filter(pa.array(stays, FLAG)), *(plan.tables[table.name] for plan in new.values())]
    # The sort is stable, so each plan's rows keep their order.
    return pa.concat_tables(parts).sort_by([("district", "ascending"), ("stream", "ascending")])


def _merge_inputs(
    stored: StoredDay, inputs: Mapping[str, pa.Table], plans: Mapping[str, Content]
) -> dict[str, Content]:
    contents, plan_tables = {}, {name: content.rows for name, content in plans.items()}
    for table in INPUT_TABLES:
        current = inputs[table.name]
        rows = pa.concat_tables([current, still_named(table, stored.read(table)[0], current, plan_tables)])
        contents[table.name] = Content(rows, Stamp(source=rows_digest(current)))
    return contents


def _files(date: dt.date, contents: Mapping[str, Content]) -> Changes:
    stops, lines = contents[STOPS.name], contents[TRIP_LINES.name]
    # A reader who waits for the day's `runs` file finds all the others in place.
    last = [table.name for table in PLAN_TABLES]
    names = [name for name in contents if name not in last] + last
    return {
        **_no_side_files(date),
        geopackage_path(date): encode_geopackage(lines.rows, stops.rows, stops.stamp),
        **{parquet_path(TABLES[name], date): encode_parquet(TABLES[name], *contents[name]) for name in names},
    }


def _no_files(date: dt.date, forecasts: Content) -> Changes:
    return {
        **dict.fromkeys(parquet_path(table, date) for table in (*reversed(PLAN_TABLES), *INPUT_TABLES)),
        parquet_path(FORECASTS, date): encode_parquet(FORECASTS, *forecasts) if len(forecasts.rows) else None,
        geopackage_path(date): None,
        **_no_side_files(date),
    }


def _no_side_files(date: dt.date) -> Changes:
    return dict.fromkeys(geopackage_path(date) + suffix for suffix in SIDE_FILE_SUFFIXES)
