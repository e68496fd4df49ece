"""Read any published table, and write what is not part of a plan."""

import datetime as dt
from collections.abc import Callable, Collection
from contextlib import suppress
from typing import TYPE_CHECKING

import pyarrow as pa
import pyarrow.compute as pc

from schemas.config import Config
from schemas.errors import InputError
from schemas.tables.catalogue import TABLES
from schemas.tables.declare import TEXT, Table
from schemas.tables.plans import TRIP_LINES
from tasks.publish.commit import Changes, finish, finish_interrupted, transaction
from tasks.publish.parquet import DamagedFileError, conform, decode_rows, decode_stamp, encode_parquet, parquet_path
from tasks.publish.stamp import Stamp
from tasks.publish.store import Store, open_store

if TYPE_CHECKING:
    from geopandas import GeoDataFrame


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
            return _read(store, TABLES[table_name], date)
        except DamagedFileError as error:
            raise InputError(f"{error} is damaged; delete it, and run {date} again") from None


def read_trip_lines(config: Config, date: dt.date) -> "GeoDataFrame":
    from geopandas import GeoDataFrame, GeoSeries

    trips = read_day(config, TRIP_LINES.name, date).to_pandas()
    return GeoDataFrame(trips, geometry=GeoSeries.from_wkb(trips.pop("geometry"), crs="EPSG:4326"))


def update_rows(config: Config, table: Table, date: dt.date, change: Callable[[pa.Table], pa.Table]) -> None:
    """Change a day's rows while no other run can. For tables outside the plan: forecasts, replays, evaluations."""
    with open_store(config) as store, transaction(store, str(date)) as commit:
        earlier = None
        with suppress(DamagedFileError):
            earlier = _read(store, table, date)
        rows = conform(table, change(table.of([]) if earlier is None else earlier))
        if earlier is None or not rows.equals(earlier):
            commit({parquet_path(table, date): encode_parquet(table, rows, Stamp())})


def replace_rows(
    config: Config, table: Table, date: dt.date, rows: pa.Table, districts: Collection[str] | None = None
) -> None:
    """Replace the day's rows of these districts, or all. The file is written also when it has no rows."""
    with open_store(config) as store, transaction(store, str(date)) as commit:
        earlier, rows = table.of([]), conform(table, rows)
        with suppress(DamagedFileError):
            earlier = _read(store, table, date)
        if districts is not None:
            kept = earlier.filter(pc.invert(pc.is_in(earlier["district"], pa.array(districts, TEXT))))
            rows = pa.concat_tables([kept, rows]).sort_by("district")
        commit({parquet_path(table, date): encode_parquet(table, rows, Stamp())})


def write_file(config: Config, relative_path: str, content: bytes) -> None:
    """Whole or not at all."""
    write_files(config, {relative_path: content})


def write_files(config: Config, contents: Changes) -> None:
    """Several files as one change. None removes a file."""
    with open_store(config) as store, transaction(store, "files") as commit:
        commit(contents)


def read_file(config: Config, relative_path: str) -> bytes | None:
    with open_store(config) as store:
        return store.read(relative_path)


def list_files(config: Config, folder: str) -> list[str]:
    with open_store(config) as store:
        return store.names_in(folder)


def _read(store: Store, table: Table, date: dt.date) -> pa.Table:
    path = parquet_path(table, date)
    if (content := store.read(path)) is None:
        return table.of([])
    decode_stamp(content, store.locate(path))  # refuses a newer format
    return decode_rows(table, content, store.locate(path))
