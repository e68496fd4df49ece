"""Read any published table, and write what is not part of a plan."""

import datetime as dt
from collections.abc import Callable
from contextlib import suppress

import pyarrow as pa

from schemas.config import Config
from schemas.errors import InputError
from schemas.tables.catalogue import TABLES
from schemas.tables.declare import Table
from tasks.publish.commit import finish, finish_interrupted, transaction
from tasks.publish.parquet import DamagedFileError, conform, decode_table, encode_parquet, parquet_path
from tasks.publish.stamp import Stamp
from tasks.publish.store import Store, open_store


def published_dates(config: Config, table: str = "costs") -> list[dt.date]:
    with open_store(config) as store:
        finish_interrupted(store)
        return dates_in(store, table)


def dates_in(store: Store, table: str) -> list[dt.date]:
    dates = []
    for name in store.names_in(table):
        with suppress(ValueError):
            if name == f"{(date := dt.date.fromisoformat(name[:10]))}.parquet":
                dates.append(date)
    return dates


def read_day(config: Config, table_name: str, date: dt.date) -> pa.Table:
    """The table's declared columns; no rows if the day has no such file."""
    with open_store(config) as store:
        finish(store, str(date))
        try:
            rows = _read(store, TABLES[table_name], date)
        except DamagedFileError as error:
            raise damage_error(error, date) from None
    return TABLES[table_name].of([]) if rows is None else rows


def damage_error(error: DamagedFileError, date: dt.date) -> InputError:
    return InputError(f"{error} is damaged; restore it, or plan the day again with `wasteroute run --date {date}`")


def update_rows(config: Config, table: Table, date: dt.date, change: Callable[[pa.Table], pa.Table]) -> None:
    """Change a day's rows while no other run can. For tables outside the plan, such as forecasts and replays."""
    with open_store(config) as store, transaction(store, str(date)) as commit:
        earlier = None
        with suppress(DamagedFileError):
            earlier = _read(store, table, date)
        rows = conform(table, change(table.of([]) if earlier is None else earlier))
        if earlier is None or not rows.equals(earlier):
            commit({parquet_path(table, date): encode_parquet(table, rows, Stamp())})


def write_file(config: Config, relative_path: str, content: bytes) -> None:
    """Whole or not at all."""
    with open_store(config) as store, transaction(store, "files") as commit:
        commit({relative_path: content})


def _read(store: Store, table: Table, date: dt.date) -> pa.Table | None:
    path = parquet_path(table, date)
    if (content := store.read(path)) is None:
        return None
    return decode_table(table, content, store.locate(path))
