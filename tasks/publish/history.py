"""Move the rows of replaced and removed plans to the history, and keep the bytes of files that cannot be read."""

import datetime as dt
import hashlib
from collections.abc import Collection
from contextlib import suppress

import pyarrow as pa

from schemas.tables.catalogue import CHANGE_TABLES, PLAN_TABLES
from schemas.tables.declare import FLAG, MOMENT, Table
from schemas.tables.history import REPLACED_AT, history_of
from schemas.tables.plans import RUNS
from tasks.publish.commit import Changes
from tasks.publish.parquet import DamagedFileError, decode_table, encode_parquet, parquet_path
from tasks.publish.stamp import PlanKey, Stamp
from tasks.publish.store import Store
from tasks.publish.stored_day import StoredDay, keys_of

DAMAGED = "history/damaged"


def history_files(
    store: Store, stored: StoredDay, leaving: Collection[PlanKey], moment: dt.datetime, but: Collection[Table] = ()
) -> Changes:
    """To be committed with the day's new files, and before them, so that each row is always in one of the two."""
    files = {}
    for table in (*PLAN_TABLES, *CHANGE_TABLES):
        if content := stored.damaged_content(table):
            files[_damaged_path(table, stored.date, content)] = content
    if not leaving:
        return files
    tables = [*PLAN_TABLES, *(table for table in CHANGE_TABLES if stored.has(table) and table not in but)]
    paths = [parquet_path(history_of(table), stored.date) for table in tables]
    for table, path, content in zip(tables, paths, store.read_many(paths), strict=True):
        history, (rows, _) = history_of(table), stored.read(table)
        rows = rows.filter(pa.array((key in leaving for key in keys_of(rows)), FLAG))
        rows = rows.append_column(REPLACED_AT.name, pa.repeat(pa.scalar(moment, MOMENT), len(rows)))
        if content:
            try:
                rows = pa.concat_tables([decode_table(history, content, store.locate(path)), rows])
            except DamagedFileError:
                files[_damaged_path(history, stored.date, content)] = content
        files[path] = encode_parquet(history, rows, Stamp())
    return files


def has_issued_history(store: Store, date: dt.date) -> bool:
    path = parquet_path(history_of(RUNS), date)
    with suppress(DamagedFileError):
        if content := store.read(path):
            return any(decode_table(RUNS, content, store.locate(path))["issued"].to_pylist())
    return False


def _damaged_path(table: Table, date: dt.date, content: bytes) -> str:
    """Not named .parquet, so that no reader's glob finds it."""
    return f"{DAMAGED}/{table.name.replace('/', '-')}-{date}-{hashlib.sha256(content).hexdigest()[:8]}.damaged"
