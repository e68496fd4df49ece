"""CSV and its kin, with any usual separator and rows of any length."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from statistics import mode

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from schemas.inputs import MAX_CELL_LENGTH
from tasks.ingest.formats.grid import HEADER_SEARCH_ROWS, Grid, Hints
from tasks.ingest.formats.limits import MEMORY_PER_CELL, TableSize
from tasks.ingest.formats.long_cells import too_long
from tasks.ingest.memory import require_memory
from tasks.ingest.reading import Reading

SEPARATORS = {"\t": "tab", ";": "semicolon", ",": "comma", "|": "bar", " ": "space"}
SAMPLE_BYTES = 200_000
BATCH_ROWS = 50_000

Record = tuple[int, list[str]]  # a row's number and its cells

csv.field_size_limit(max(csv.field_size_limit(), MAX_CELL_LENGTH))  # a district's outline is one cell


def read_delimited(utf8: bytes, hints: Hints, reading: Reading) -> Grid:
    utf8 = (utf8.replace(b"\0", b"") if b"\0" in utf8 else utf8).rstrip(b"\x1a")
    lines = count_lines(utf8)
    size = hints.size.add_table(reading)
    size.grow(rows=max(0, lines - 1), text_bytes=len(utf8))
    sample = utf8[:SAMPLE_BYTES].decode(errors="ignore")
    separator = _find_separator(sample, hints)
    reading.facts["separator"] = SEPARATORS[separator]
    width = mode([len(row) for row in _first_rows(sample, separator)] or [1])
    size.grow(columns=width)
    require_memory(reading.file, utf8.count(separator.encode()) * MEMORY_PER_CELL)  # they may all be in one row
    plain = separator != " " and not re.search(f'{re.escape(separator)} +"', sample)
    parts = (plain and _parse_quickly(utf8, separator, lines, width, size)) or _frames(
        _parse_strictly(utf8, separator, reading), size
    )
    cells = parts[0] if len(parts) == 1 else pd.concat(parts).sort_index().fillna("")
    widths = cells.pop("width")
    return Grid(cells, reading, separator=separator, widths=widths)


def count_lines(utf8: bytes) -> int:
    lone_returns = utf8.count(b"\r") - utf8.count(b"\r\n") if b"\r" in utf8 else 0
    return utf8.count(b"\n") + lone_returns + (not utf8.endswith((b"\n", b"\r")))


def _first_rows(sample: str, separator: str) -> list[list[str]]:
    rows = csv.reader(io.StringIO(sample, newline=""), delimiter=separator, skipinitialspace=True)
    return list(islice(filter(None, rows), HEADER_SEARCH_ROWS))


def _find_separator(sample: str, hints: Hints) -> str:
    """The one that brings out most of the expected columns; then the one that splits most rows alike."""

    def fitness(separator: str) -> tuple[int, bool, int, bool]:
        rows = _first_rows(sample, separator) or [[]]
        widths = [len(row) for row in rows]
        alike = widths.count(mode(widths)) if mode(widths) > 1 else 0
        named = max(hints.rate_header(row) for row in rows if len(row) > 1 or not alike)
        # Spaces also part the words of one name, so they must do clearly better.
        return named - 2 * (separator == " "), separator != " ", alike, not alike and separator == ","

    return max((separator for separator in SEPARATORS if separator in sample or separator == ","), key=fitness)


def _parse_quickly(utf8: bytes, separator: str, lines: int, width: int, size: TableSize) -> list[pd.DataFrame] | None:
    """Arrow takes the rows of the usual width. None if a cell spans lines, as an unclosed quote also makes one."""
    odd_rows: dict[int, str] = {}

    def set_aside(row: pa.csv.InvalidRow) -> str:
        odd_rows[row.number] = row.text
        return "skip"

    names = [str(position) for position in range(width)]
    try:
        table = pa.csv.read_csv(
            pa.BufferReader(utf8),
            pa.csv.ReadOptions(column_names=names, use_threads=False, block_size=2**22),
            pa.csv.ParseOptions(
                delimiter=separator, newlines_in_values=True, ignore_empty_lines=False, invalid_row_handler=set_aside
            ),
            pa.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
        )
    except pa.ArrowInvalid:
        return None
    if len(table) + len(odd_rows) != lines:
        return None
    numbers = np.delete(np.arange(1, lines + 1), [number - 1 for number in odd_rows])
    usual = pd.DataFrame({i: pd.array(pc.utf8_trim_whitespace(c), "str") for i, c in enumerate(table.columns)}, numbers)
    odd = ((number, next(csv.reader([text], delimiter=separator))) for number, text in odd_rows.items())
    return [usual.assign(width=np.int32(width)), *_frames(odd, size)]


def _parse_strictly(utf8: bytes, separator: str, reading: Reading) -> Iterator[Record]:
    lines = io.TextIOWrapper(io.BytesIO(utf8), encoding="utf-8", newline="")
    number = 0
    try:
        for number, row in enumerate(csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True), 1):
            yield number, row
    except csv.Error as error:
        if "field limit" in str(error):
            raise too_long(reading, number + 1) from None
        mend = 'a cell that starts with " must end with one, and a " inside it is written twice'
        raise reading.error(f"a quote is not closed; {mend}", number + 1) from None


def _frames(records: Iterable[Record], size: TableSize) -> list[pd.DataFrame]:
    frames, records = [], iter(records)
    while batch := dict(islice(records, BATCH_ROWS)):
        widths = np.array([len(row) for row in batch.values()], np.int32)
        widest = int(widths.max())
        size.grow(columns=widest)
        padded = [[cell.strip() for cell in row] + [""] * (widest - len(row)) for row in batch.values()]
        frames.append(pd.DataFrame(padded, list(batch), dtype="str").assign(width=widths))
    return frames
