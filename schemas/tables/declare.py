"""How a table is declared: an Arrow schema that also says what each column means."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pyarrow as pa

TEXT, NUMBER, COUNT, FLAG, DATE = pa.string(), pa.float64(), pa.int32(), pa.bool_(), pa.date32()
MOMENT = pa.timestamp("ms", tz="UTC")
GEOMETRY = pa.binary()

# Raised only when a release writes files that the one before would misread. An added column or table is no such change.
FORMAT_VERSION = 1


@dataclass(frozen=True)
class Column:
    name: str
    type: pa.DataType
    meaning: str
    unit: str = ""


@dataclass(frozen=True)
class Table:
    name: str
    one_row_per: str
    key: tuple[str, ...]
    columns: tuple[Column, ...]

    @cached_property
    def schema(self) -> pa.Schema:
        return pa.schema([(column.name, column.type) for column in self.columns])

    def of(self, rows: Iterable[Mapping[str, Any]]) -> pa.Table:
        """The rows with this table's types, also when there are none."""
        return pa.Table.from_pylist(list(rows), schema=self.schema)
