"""Merge new plans with those that a day already has, and replace all its files and its history as one."""

import datetime as dt
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import pyarrow as pa

from schemas.config import Config
from schemas.tables.catalogue import CHANGE_TABLES, INPUT_TABLES, PLAN_TABLES, TABLES
from schemas.tables.changes import AMENDMENTS
from schemas.tables.declare import FLAG, Table
from schemas.tables.district_costs import DISTRICT_COSTS
from schemas.tables.forecasts import FORECASTS
from schemas.tables.plans import SHIFTS, STOPS, TRIP_LINES
from tasks.cost.district_costs import part_of
from tasks.model.day import Day
from tasks.model.job import Job, Part
from tasks.model.names import with_names_apart
from tasks.model.plan import Plan
from tasks.publish.commit import Changes, UnfinishedCommitError, finish_interrupted, transaction
from tasks.publish.fingerprint import fingerprint
from tasks.publish.freshness import is_in_order
from tasks.publish.geopackage import SIDE_FILE_SUFFIXES, encode_geopackage, geopackage_path
from tasks.publish.history import has_issued_history, history_files
from tasks.publish.input_rows import input_rows, rows_digest, still_named
from tasks.publish.issued import is_issued
from tasks.publish.parquet import encode_parquet, parquet_path
from tasks.publish.plan_rows import PlanRows, Run, plan_rows
from tasks.publish.replacement import (
    Replacement,
    find_replacements,
    held_plans,
    refuse_removing,
    refuse_shrinking,
    withdrawals,
)
from tasks.publish.stamp import PlanKey, Stamp
from tasks.publish.store import OutputError, Store, open_store
from tasks.publish.stored_day import PlanSite, StoredDay, key_of, keys_of
from tasks.travel.lines import TripLines, straight_trips


class Content(NamedTuple):
    rows: pa.Table
    stamp: Stamp


# Given the files that a commit is about to write, gives those that are made from them, such as the drivers' sheets.
Derive = Callable[[Config, Store, dt.date, Changes], Changes]


def publish_day(
    config: Config,
    day: Day,
    plans: Iterable[Plan],
    run_id: str,
    lines: Sequence[TripLines] | None = None,
    *,
    derive: Derive | None = None,
    protect_issued: bool = False,
) -> list[Replacement]:
    """Store the plans beside the day's others, and return those that went to the history.

    `lines` are in the order of `plans`; without them the trips are drawn straight. With `protect_issued`, raises
    ShrinkError rather than replace an issued plan by a much smaller one, and keeps the `held_plans`.
    """
    plans = list(plans)
    drawn = {key_of(plan.job): its for plan, its in zip(plans, lines or map(straight_trips, plans), strict=True)}
    with saying_not_published(day.date), open_store(config) as store:
        finish_interrupted(store)
        with transaction(store, str(day.date)) as commit:
            stored, now = StoredDay(store, day.date, config.zone), _now()
            held = held_plans(config, stored) if protect_issued else set()
            taken = {key: plan for key, plan in _without_harmful_failures(plans, stored).items() if key not in held}
            if not taken and is_in_order(config, day, stored):
                return []
            failed = {key_of(plan.job): plan.error for plan in plans if plan.error is not None}
            replaced = find_replacements(stored, day, {key: _served(plan) for key, plan in taken.items()}, failed)
            if protect_issued:
                refuse_shrinking(replaced)
                refuse_removing(replaced, held)
            leaving = {PlanKey(plan.district, plan.stream) for plan in replaced}
            follows_issued = any(plan.issued for plan in replaced) or has_issued_history(store, day.date)
            new = {
                key: plan_rows(plan, drawn[key], _run(day, plan.job, run_id, now, follows_issued))
                for key, plan in zip(taken, _named(day, taken.values(), stored, leaving), strict=True)
            }
            files = day_files(config, day, stored, merge_plans(stored, new, leaving - new.keys()))
            history = history_files(store, stored, leaving, now)
            derived = derive(config, store, day.date, {**history, **files}) if derive else {}
            commit({**history, **derived, **files})
            return replaced


def withdraw_day(
    config: Config, date: dt.date, districts: Collection[str] | None = None, derive: Derive | None = None
) -> list[Replacement]:
    """Move these districts' plans to the history, and remove the day's files with the last. Returns those plans."""
    with open_store(config) as store:
        finish_interrupted(store, str(date))
        if StoredDay(store, date, config.zone).is_empty:
            return []
        with transaction(store, str(date)) as commit:
            stored = StoredDay(store, date, config.zone)
            if not (leaving := stored.chosen_keys(districts)):
                return []
            contents = merge_plans(stored, {}, leaving)
            has_plans = any(len(contents[table.name].rows) for table in PLAN_TABLES)
            files = _files(date, contents) if has_plans else _no_files(date, contents[FORECASTS.name])
            history = history_files(store, stored, leaving, _now())
            derived = derive(config, store, date, {**history, **files}) if derive else {}
            commit({**history, **derived, **files})
            return withdrawals(stored, leaving)


@contextmanager
def saying_not_published(date: dt.date) -> Iterator[None]:
    try:
        yield
    except UnfinishedCommitError:
        raise
    except OutputError as error:
        raise OutputError(f"{date} is not published anew, and its files are as they were: {error}") from error


def _now() -> dt.datetime:
    """Taken under the day's lock, so that the history's order is that of the commits."""
    return dt.datetime.now(dt.UTC)


def _without_harmful_failures(plans: Iterable[Plan], stored: StoredDay) -> dict[PlanKey, Plan]:
    """A failure is recorded only where it takes no routes away."""
    new = {key_of(plan.job): plan for plan in plans}
    if all(plan.error is None for plan in new.values()):
        return new
    routed = {key for table in (STOPS, TRIP_LINES) for key in keys_of(stored.read(table)[0])}
    return {key: plan for key, plan in new.items() if plan.error is None or key not in routed}


def _named(day: Day, plans: Iterable[Plan], stored: StoredDay, leaving: Collection[PlanKey]) -> Iterator[Plan]:
    """The names of trucks that stay in a plan, or were taken out of one, are not free."""
    taken = [
        row[column]
        for table, column in ((SHIFTS, "vehicle_id"), (AMENDMENTS, "id"))
        for row in stored.read(table)[0].to_pylist()
        if PlanKey(row["district"], row["stream"]) not in leaving and row.get("kind", "truck") == "truck"
    ]
    return with_names_apart(plans, taken, {crew.vehicle_id for job in day.jobs for crew in job.crews})


def _served(plan: Plan) -> frozenset[PlanSite]:
    sites = (plan.job.sites[stop.place] for shift in plan.shifts for stop in shift.stops if stop.kind == "site")
    return frozenset(PlanSite(site.id, plan.job.part_of(site)) for site in sites)


def _run(day: Day, job: Job, run_id: str, now: dt.datetime, follows_issued: bool) -> Run:
    # A plan from another machine holds a copy of its job, whose fingerprint was not taken before the search.
    original = next((due for due in day.jobs if due == job), job)
    return Run(run_id, fingerprint(original), now, is_issued(job, now, follows_issued))


def merge_plans(stored: StoredDay, new: Mapping[PlanKey, PlanRows], removed: Collection[PlanKey]) -> dict[str, Content]:
    def stays(key: PlanKey) -> bool:
        return key not in new and key not in removed

    contents = {FORECASTS.name: _merge_forecasts(stored, new, removed)}
    for table in PLAN_TABLES:
        rows, stamp = stored.read(table)
        editions = {key: edition for key, edition in stamp.plans.items() if stays(key)}
        editions |= {key: plan.edition for key, plan in new.items()}
        contents[table.name] = Content(_joined(table, rows, map(stays, keys_of(rows)), new), Stamp(editions))
    for table in CHANGE_TABLES:
        rows, _ = stored.read(table)
        if stored.has(table) or any(table.name in plan.tables for plan in new.values()):
            contents[table.name] = Content(_joined(table, rows, map(stays, keys_of(rows)), new), Stamp())
    return contents


def day_files(config: Config, day: Day, stored: StoredDay, plans: Mapping[str, Content]) -> Changes:
    """The files of these merged plans, and of the day's input."""
    return _files(day.date, {**plans, **_merge_inputs(stored, input_rows(config, day), plans)})


def _merge_forecasts(stored: StoredDay, new: Mapping[PlanKey, PlanRows], removed: Collection[PlanKey]) -> Content:
    """An estimate stays when its plan is replaced, so that it can be set beside the real weight."""
    rows, _ = stored.read(FORECASTS)
    planned = {key: _parts(plan.tables[DISTRICT_COSTS.name]) for key, plan in new.items()}
    renewed = {key for key, plan in new.items() if len(plan.tables[FORECASTS.name])}
    estimated_again, planned_again = (set().union(*map(planned.__getitem__, keys)) for keys in (renewed, new))

    def stays(key: PlanKey, part: Part, source: str) -> bool:
        is_withdrawn = source == "plan" and key in removed and part not in planned_again
        return part not in estimated_again and not is_withdrawn

    flags = map(stays, keys_of(rows), map(part_of, rows.to_pylist()), rows["source"].to_pylist())
    return Content(_joined(FORECASTS, rows, flags, new), Stamp())


def _parts(rows: pa.Table) -> set[Part]:
    return set(map(part_of, rows.to_pylist()))


def _joined(table: Table, earlier: pa.Table, stays: Iterable[bool], new: Mapping[PlanKey, PlanRows]) -> pa.Table:
    added = (plan.tables[table.name] for plan in new.values() if table.name in plan.tables)
    parts = [earlier.filter(pa.array(stays, FLAG)), *added]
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
        **dict.fromkeys(parquet_path(table, date) for table in (*reversed(PLAN_TABLES), *CHANGE_TABLES, *INPUT_TABLES)),
        parquet_path(FORECASTS, date): encode_parquet(FORECASTS, *forecasts) if len(forecasts.rows) else None,
        geopackage_path(date): None,
        **_no_side_files(date),
    }


def _no_side_files(date: dt.date) -> Changes:
    return dict.fromkeys(geopackage_path(date) + suffix for suffix in SIDE_FILE_SUFFIXES)
