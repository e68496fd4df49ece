"""Store a calendar's tables as one, and find the calendar that holds on a date."""

import datetime as dt
from collections.abc import Callable, Collection, Mapping

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from schemas.config import Config
from schemas.errors import InputError
from schemas.tables.calendars import CALENDAR, CALENDAR_TABLES
from schemas.tables.declare import TEXT, Table
from tasks.publish.commit import Changes, finish, transaction
from tasks.publish.parquet import DamagedFileError, decode_table, encode_parquet, parquet_path
from tasks.publish.stamp import Stamp
from tasks.publish.store import Store, open_store
from tasks.publish.tables import dates_in

LOCK = "calendar"
HISTORY = "history/calendars"

Tables = Mapping[str, pa.Table]
# Gives the files that are made from a calendar's tables; if those have no rows, their removal.
Derive = Callable[[Config, dt.date, Tables], Changes]


def lifts_in_force(config: Config, date: dt.date, districts: Collection[str]) -> pd.DataFrame:
    """For each of the districts, the rows of CALENDAR in the latest calendar that has it and has begun by the date."""
    parts, wanted = [CALENDAR.of([])], set(districts)
    with open_store(config) as store:
        finish(store, LOCK)
        for first in sorted((first for first in dates_in(store, CALENDAR.name) if first <= date), reverse=True):
            if not wanted:
                break
            rows = _whole_lifts(store, first)
            parts.append(rows.filter(_is_among(rows, wanted)))
            wanted -= set(rows["district"].to_pylist())
    lifts = pa.concat_tables(parts).to_pandas()
    # A site that has changed its district may be in two calendars.
    return lifts[lifts["first_date"] == lifts.groupby("site_id")["first_date"].transform("first")]


def store_calendar(
    config: Config, first: dt.date, tables: Tables, districts: Collection[str] | None, derive: Derive
) -> list[str]:
    """Replace these districts' rows, or all, also in calendars that start within the new cycle.

    Returns where the earlier files went.
    """
    last = first + dt.timedelta(days=config.calendar.cycle_days - 1)
    with open_store(config) as store, transaction(store, LOCK) as commit:
        moment = f"{dt.datetime.now(dt.UTC):%Y-%m-%dT%H%M%S.%f}Z"
        kept, files = {}, dict[str, bytes | None]()
        for start in sorted({first, *(start for start in dates_in(store, CALENDAR.name) if first <= start <= last)}):
            merged = {}
            for table in CALENDAR_TABLES:
                path = parquet_path(table, start)
                if (content := store.read(path)) is not None:
                    kept[f"{HISTORY}/{start}/{table.name}-{moment}.parquet"] = content
                earlier = table.of([]) if districts is None else _read(store, table, start)
                others = earlier.filter(pc.invert(_is_among(earlier, districts or ())))
                merged[table.name] = pa.concat_tables([others, tables[table.name]]) if start == first else others
            files |= derive(config, start, merged)
            for table in CALENDAR_TABLES:
                rows = merged[table.name].sort_by([(name, "ascending") for name in table.key])
                files[parquet_path(table, start)] = encode_parquet(table, rows, Stamp()) if len(rows) else None
        commit({**kept, **files})
        return sorted({store.locate(path.rpartition("/")[0]) for path in kept})


def renew_derived(config: Config, derive: Derive) -> list[dt.date]:
    """Make each calendar's derived files again. Returns their first dates."""
    with open_store(config) as store:
        finish(store, LOCK)
        for first in (firsts := dates_in(store, CALENDAR.name)):
            with transaction(store, LOCK) as commit:
                commit(derive(config, first, {table.name: _read(store, table, first) for table in CALENDAR_TABLES}))
    return firsts


def _is_among(rows: pa.Table, districts: Collection[str]) -> pa.ChunkedArray:
    return pc.is_in(rows["district"], pa.array(list(districts), TEXT))


def _whole_lifts(store: Store, first: dt.date) -> pa.Table:
    rows = _read(store, CALENDAR, first)
    if any(rows[name].null_count for name in rows.column_names if name != "vehicle_id"):
        raise InputError(
            f"{store.locate(parquet_path(CALENDAR, first))} was changed by another program, and lacks values; "
            f"publish it with `wasteroute calendar --from {first} --lifts FILE`, from a copy in another folder"
        )
    return rows


def _read(store: Store, table: Table, first: dt.date) -> pa.Table:
    path = parquet_path(table, first)
    try:
        return (
            table.of([]) if (content := store.read(path)) is None else decode_table(table, content, store.locate(path))
        )
    except DamagedFileError as error:
        raise InputError(
            f"{error} is damaged; restore it, or make the calendar again with `wasteroute calendar --from {first}`"
        ) from None
