"""The files that a day has now. A missing or damaged one has no stamp and no rows."""

import datetime as dt
from collections.abc import Collection
from contextlib import suppress

import pyarrow as pa

from schemas.tables.catalogue import INPUT_TABLES, PLAN_TABLES
from schemas.tables.declare import Table
from schemas.tables.forecasts import FORECASTS
from schemas.tables.plans import STOPS
from tasks.model.job import Job
from tasks.publish.geopackage import decode_geopackage_stamp, geopackage_path
from tasks.publish.parquet import DamagedFileError, decode_rows, decode_stamp, parquet_path
from tasks.publish.stamp import Edition, PlanKey, Stamp
from tasks.publish.store import Store

DAY_TABLES = (*PLAN_TABLES, FORECASTS, *INPUT_TABLES)


class StoredDay:
    def __init__(self, store: Store, date: dt.date) -> None:
        self.date, self._store = date, store
        paths = [*(parquet_path(table, date) for table in DAY_TABLES), geopackage_path(date)]
        self._contents = {p: content for p, content in zip(paths, store.read_many(paths), strict=True) if content}
        self._stamps: dict[str, Stamp] = {}
        for path, content in self._contents.items():
            decode = decode_geopackage_stamp if path == geopackage_path(date) else decode_stamp
            with suppress(DamagedFileError):
                self._stamps[path] = decode(content, store.locate(path))

    @property
    def is_empty(self) -> bool:
        return not self._contents

    @property
    def is_complete(self) -> bool:
        """Every file is there, and the GeoPackage shows the plans that the tables hold."""
        has_tables = all(map(self.has, DAY_TABLES))
        return has_tables and self._stamps.get(geopackage_path(self.date)) == self.stamp(STOPS)

    def has(self, table: Table) -> bool:
        return parquet_path(table, self.date) in self._stamps

    def stamp(self, table: Table) -> Stamp:
        return self._stamps.get(parquet_path(table, self.date), Stamp())

    def read(self, table: Table) -> tuple[pa.Table, Stamp]:
        path = parquet_path(table, self.date)
        with suppress(DamagedFileError):
            if self.has(table):
                return decode_rows(table, self._contents[path], self._store.locate(path)), self.stamp(table)
        return table.of([]), Stamp()

    def plan_keys(self, districts: Collection[str] | None) -> set[PlanKey]:
        """The plans of these districts that any file holds."""
        keys = {key for stamp in self._stamps.values() for key in stamp.plans}
        return {key for key in keys if is_chosen(key, districts)}

    def whole_edition(self, key: PlanKey) -> Edition | None:
        """None unless every table holds the plan as the same run made it."""
        editions = {self.stamp(table).plans.get(key) for table in PLAN_TABLES}
        return editions.pop() if len(editions) == 1 else None


def key_of(job: Job) -> PlanKey:
    return PlanKey(job.district, job.stream)


def keys_of(rows: pa.Table) -> list[PlanKey]:
    return list(map(PlanKey, rows["district"].to_pylist(), rows["stream"].to_pylist()))


def is_chosen(key: PlanKey, districts: Collection[str] | None) -> bool:
    return districts is None or key.district in districts
