"""Cells from Arrow, in which Parquet and map layers arrive: columns that have a name and a type."""

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import shapely

from schemas.inputs import LONGEST_TEXT
from tasks.ingest.formats.grid import Grid, mixed_column
from tasks.ingest.formats.long_cells import require_plain_wkb
from tasks.ingest.reading import Reading


def arrow_grid(table: pa.Table, reading: Reading, geometry: str | None, crs: str | None) -> Grid:
    named = zip(table.column_names, table.columns, strict=True)
    columns = (_shapes(column, reading) if name == geometry else _cells(column) for name, column in named)
    cells = pd.DataFrame(dict(enumerate(columns)))
    return Grid(cells.set_axis(cells.index + 1), reading, table.column_names, crs=crs, geometry=geometry)


def _shapes(column: pa.ChunkedArray, reading: Reading) -> pd.Series:
    encoded = column.to_pylist()
    for row, wkb in enumerate(encoded, 1):
        if wkb and len(wkb) > LONGEST_TEXT:
            require_plain_wkb(bytes.fromhex(wkb) if isinstance(wkb, str) else wkb, reading, row)
    return mixed_column(shapely.to_wkt(shapely.from_wkb(encoded, on_invalid="ignore"), rounding_precision=-1))


def _cells(column: pa.ChunkedArray) -> pd.Series:
    if pa.types.is_floating(column.type) or pa.types.is_decimal(column.type):
        # By way of text, a single-precision 0.1 stays 0.1.
        return (column if column.type == pa.float64() else column.cast(pa.string()).cast(pa.float64())).to_pandas()
    if pa.types.is_timestamp(column.type):
        column = column.cast(pa.timestamp("ms", column.type.tz and "UTC"), safe=False)
    try:
        return pd.Series(pc.utf8_trim_whitespace(column.cast(pa.large_string())).fill_null(""), dtype="str")
    except (pa.ArrowNotImplementedError, pa.ArrowInvalid):
        return mixed_column(column.to_pylist())
