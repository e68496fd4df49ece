"""Cut long text, and refuse a geometry so deeply nested that parsing it would overflow the stack of GEOS."""

import re
import struct
from contextlib import suppress

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from schemas.errors import InputError
from schemas.inputs import LONGEST_TEXT, MAX_CELL_LENGTH, MAX_NESTING
from tasks.ingest.formats.grid import Grid
from tasks.ingest.formats.limits import over_limit
from tasks.ingest.reading import Reading

WKT_OR_JSON = re.compile(r"(?i)(SRID=\d+;)?\s*(MULTI|POINT|LINE|POLYGON|GEOMETRY|CURVE|CIRCULAR|COMPOUND)[A-Z\s]*\(|\{")
HEX_WKB = re.compile(r"0[01]0[0-9A-Fa-f]{39,}+")
JSON_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
POINT, LINES, POLYGONS = 1, (2, 8), (3, 17)  # WKB types
COLLECTIONS = (4, 5, 6, 7, *range(9, 17))


def cut(text: str) -> str:
    return text if len(text) <= LONGEST_TEXT else f"{text[: LONGEST_TEXT - 1]}…"


def too_long(reading: Reading, row: int) -> InputError:
    return reading.error(f"a cell is over the limit of {MAX_CELL_LENGTH:,} characters; shorten or simplify it", row)


def too_deep(reading: Reading) -> InputError:
    return over_limit(reading, MAX_NESTING, "levels of nesting", "export it as a plain table or layer")


def shorten_grid(grid: Grid) -> Grid:
    """Only a geometry stays longer than LONGEST_TEXT."""
    for position, column in grid.cells.items():
        if _may_be_long(column) and len(long := long_cells(column)):
            grid.has_long_cells = True
            shortened = [_shorten(text, grid.reading, row) for row, text in long.items()]
            grid.cells.loc[long.index, position] = shortened
    grid.header, grid.part = grid.header and [cut(name) for name in grid.header], cut(grid.part)
    return grid


def long_cells(column: pd.Series) -> pd.Series:
    """Those that are to be cut, or were."""
    if column.dtype == object:
        return column[np.array([isinstance(cell, str) and len(cell) >= LONGEST_TEXT for cell in column], bool)]
    return column[column.str.len() >= LONGEST_TEXT] if _may_be_long(column) else column.iloc[:0]


def _may_be_long(column: pd.Series) -> bool:
    if not isinstance(column.dtype, pd.StringDtype):
        return column.dtype == object
    return (pc.max(pc.binary_length(pa.array(column))).as_py() or 0) >= LONGEST_TEXT


def require_plain_wkb(wkb: bytes, reading: Reading, row: int) -> None:
    if len(wkb) > MAX_CELL_LENGTH:
        raise too_long(reading, row)
    if _wkb_is_too_deep(wkb):
        raise _too_deep_shape(reading, row)


def _shorten(text: str, reading: Reading, row: int) -> str:
    if len(text) > MAX_CELL_LENGTH:
        raise too_long(reading, row)
    if WKT_OR_JSON.match(text):
        if _bracket_depth(text) > MAX_NESTING:
            raise _too_deep_shape(reading, row)
    elif HEX_WKB.fullmatch(text):
        require_plain_wkb(bytes.fromhex(text[: len(text) // 2 * 2]), reading, row)
    else:
        return cut(text)
    return text


def _too_deep_shape(reading: Reading, row: int) -> InputError:
    return reading.error(f"a geometry is over the limit of {MAX_NESTING} levels of nesting; flatten it", row)


def _bracket_depth(text: str) -> int:
    letters = np.frombuffer(JSON_STRING.sub("", text).encode(errors="ignore"), np.uint8)
    steps = np.zeros(256, np.int8)
    steps[list(b"([{")], steps[list(b")]}")] = 1, -1
    return int(steps[letters].cumsum(dtype=np.int32).max(initial=0))


def _wkb_is_too_deep(wkb: bytes) -> bool:
    """Walks ISO and extended WKB. What ends early or is no WKB is not too deep: GEOS stops there too."""
    at, order, unread = 0, "<", [1]  # how many geometries each open level still holds
    with suppress(struct.error, IndexError):
        while 0 < len(unread) <= MAX_NESTING:
            if not unread[-1]:
                unread.pop()
                continue
            unread[-1] -= 1
            order = {0: ">", 1: "<"}.get(wkb[at], order)
            kind, point_bytes, srid_bytes = _wkb_type(*struct.unpack_from(f"{order}I", wkb, at + 1))
            at += 5 + srid_bytes
            if kind == POINT:
                at += point_bytes
                continue
            (count,) = struct.unpack_from(f"{order}I", wkb, at)
            at += 4
            if kind in LINES:
                at += count * point_bytes
            elif kind in POLYGONS:
                for _ in range(count):
                    at += 4 + struct.unpack_from(f"{order}I", wkb, at)[0] * point_bytes
            elif kind in COLLECTIONS:
                unread.append(count)
            else:
                return False
    return len(unread) > MAX_NESTING


def _wkb_type(code: int) -> tuple[int, int, int]:
    """The kind of geometry, the bytes of one of its points, and those of its SRID."""
    iso_axes, kind = divmod(code & 0xFFFF, 1000)
    has_z, has_m = iso_axes in (1, 3) or bool(code & 0x80000000), iso_axes in (2, 3) or bool(code & 0x40000000)
    return kind, 8 * (2 + has_z + has_m), 4 * bool(code & 0x20000000)
