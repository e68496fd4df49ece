"""What every format is read into: cells, of which none is understood yet."""

import datetime as dt
import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain

import pandas as pd

from schemas.config.inputs import TableFile
from tasks.ingest.formats.limits import FileSize, TableSize
from tasks.ingest.reading import Reading

HEADER_SEARCH_ROWS = 60


@dataclass(frozen=True)
class Hints:
    """What is known about a file before it is opened."""

    options: TableFile
    rate_header: Callable[[Sequence[str]], int]  # how many of the expected columns a row names
    words: tuple[str, ...] = ()  # that the text is likely to hold, to tell code pages apart
    timezone: str = "UTC"
    size: FileSize = field(default_factory=FileSize)  # of what has been read of it

    @property
    def part(self) -> str | None:
        return self.options.sheet or self.options.layer


@dataclass
class Grid:
    """Cells are trimmed text, "" if blank. A number that the format types as one stays a number."""

    cells: pd.DataFrame  # indexed by the file's row numbers
    reading: Reading
    header: list[str] | None = None  # None if it is one of the rows
    part: str = ""  # the sheet, layer or archive member
    crs: str | None = None
    geometry: str | None = None  # the header of a map layer's own geometry
    label: str | None = None  # the header of what a map calls each feature
    separator: str | None = None
    has_long_cells: bool = False
    widths: pd.Series | None = field(default=None, repr=False)  # the number of cells in each row of delimited text


def records_grid(records: Sequence[Mapping[str, object]], size: TableSize, reading: Reading) -> Grid:
    """A column for each key of any record. `size` has counted the rows."""
    header = list(dict.fromkeys(chain.from_iterable(records)))
    text = sum(len(cell) for record in records for cell in record.values() if isinstance(cell, str))
    size.grow(columns=len(header), text_bytes=text)
    cells = pd.DataFrame({i: mixed_column(record.get(key) for record in records) for i, key in enumerate(header)})
    return Grid(cells.set_axis(cells.index + 1), reading, header)


def mixed_column(values: Iterable[object]) -> pd.Series:
    """A column of a workbook or of JSON, where each cell has a type of its own."""
    cells = [_cell(value) for value in values]
    return pd.Series(cells, dtype=object if any(isinstance(cell, float) for cell in cells) else "str")


def _cell(value: object) -> str | float:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, float):
        return "" if value != value else str(int(value)) if value.is_integer() else value
    if isinstance(value, dt.timedelta):  # how a spreadsheet holds 24:00
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, list) and all(isinstance(item, str) for item in value):
        return "|".join(value)
    if isinstance(value, list | dict):
        return json.dumps(value, default=str)
    return "" if value is None else str(value)
