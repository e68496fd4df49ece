"""How far a file may expand. Each reader says what a table will hold before it builds it."""

from dataclasses import dataclass

from schemas.errors import InputError
from schemas.inputs import MAX_CELLS, MAX_COLUMNS, MAX_PARTS, MAX_ROWS, MAX_UNPACKED_BYTES
from tasks.ingest.files import require_size
from tasks.ingest.memory import require_memory
from tasks.ingest.reading import Reading

# A little under the peak that benchmarks/speed/ingest.py measures, so that nothing that fits is refused.
MEMORY_PER_ROW, MEMORY_PER_CELL, MEMORY_PER_TEXT_BYTE = 100, 12, 2.5


def over_limit(reading: Reading, limit: int, what: str, mend: str = "split it into several files") -> InputError:
    return reading.error(f"over the limit of {limit:,} {what}; {mend}")


def require_parts(reading: Reading, parts: int) -> None:
    if parts > MAX_PARTS:
        raise over_limit(reading, MAX_PARTS, "sheets, layers or files in one")


@dataclass
class FileSize:
    """Of all the sheets, layers and members of one file together."""

    max_rows: int = MAX_ROWS
    memory_share: float = 1  # less for a reader that makes no text of numbers
    parts: int = 0
    rows: int = 0
    cells: int = 0
    text_bytes: int = 0
    unpacked_bytes: int = 0

    def unpack(self, reading: Reading, size_bytes: int) -> None:
        self.unpacked_bytes += size_bytes
        require_size(reading.file, self.unpacked_bytes, MAX_UNPACKED_BYTES, " unpacked")

    def add_table(self, reading: Reading) -> "TableSize":
        self.parts += 1
        require_parts(reading, self.parts)
        return TableSize(self, reading)

    def grow(self, reading: Reading, rows: int, cells: int, text_bytes: int) -> None:
        self.rows += rows
        self.cells += cells
        self.text_bytes += text_bytes
        if self.rows > self.max_rows:
            several = reading.section == "tonnages"
            mend = "split it into several files" if several else "export only the rows that the city needs"
            raise over_limit(reading, self.max_rows, "rows", mend)
        if self.cells > MAX_CELLS:
            raise over_limit(reading, MAX_CELLS, "cells", "leave out the columns that are not needed")
        if self.text_bytes > MAX_UNPACKED_BYTES:
            raise over_limit(reading, MAX_UNPACKED_BYTES // 10**6, "MB of text")
        needed = self.rows * MEMORY_PER_ROW + self.cells * MEMORY_PER_CELL + self.text_bytes * MEMORY_PER_TEXT_BYTE
        require_memory(reading.file, needed * self.memory_share)


@dataclass
class TableSize:
    file: FileSize
    reading: Reading
    rows: int = 0
    columns: int = 0

    def grow(self, *, rows: int = 0, columns: int = 0, text_bytes: int = 0) -> None:
        """By more rows and text, and to at least so many columns: one wide row widens them all."""
        if columns > MAX_COLUMNS:
            raise over_limit(self.reading, MAX_COLUMNS, "columns", "leave out those that are not needed")
        cells = self.rows * self.columns
        self.rows, self.columns = self.rows + rows, max(self.columns, columns)
        self.file.grow(self.reading, rows, self.rows * self.columns - cells, text_bytes)
