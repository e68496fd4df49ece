"""Parquet and GeoParquet."""

import json
from collections.abc import Sequence

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from tasks.ingest.formats.columnar import arrow_grid
from tasks.ingest.formats.grid import Grid, Hints
from tasks.ingest.formats.limits import TableSize
from tasks.ingest.reading import Reading

BATCH_ROWS, BATCH_BYTES = 1_000_000, 250_000_000
LIST_ITEM_BYTES = 16


def read_parquet(content: bytes, hints: Hints, reading: Reading) -> Grid:
    table = read_columns(content, hints.size.add_table(reading))
    geo = json.loads((table.schema.metadata or {}).get(b"geo", "{}"))
    geometry = geo.get("primary_column")
    crs = geo["columns"][geometry].get("crs") if geometry else None
    reading.facts["format"] = "Parquet"
    return arrow_grid(table, reading, geometry, json.dumps(crs) if isinstance(crs, dict) else crs)


def read_columns(content: bytes, size: TableSize, names: Sequence[str] | None = None) -> pa.Table:
    """Text that the file keeps in a dictionary stays in one, so that it is measured before it is repeated."""
    metadata = pq.read_metadata(pa.BufferReader(content))
    size.grow(columns=len(names or ()) or metadata.num_columns)
    groups = [metadata.row_group(group) for group in range(metadata.num_row_groups)]
    chunks = [
        (chunk, metadata.schema.column(position).length)
        for group in groups
        for position in range(metadata.num_columns)
        if (chunk := group.column(position)) and (names is None or chunk.path_in_schema in names)
    ]
    rows = max(metadata.num_rows, sum(group.num_rows for group in groups))
    list_items = max(0, sum(chunk.num_values for chunk, _ in chunks) - rows * size.columns)
    stored = sum(max(chunk.total_uncompressed_size, chunk.num_values * width) for chunk, width in chunks)
    size.grow(rows=rows, text_bytes=stored + list_items * LIST_ITEM_BYTES)
    texts = [chunk for chunk, _ in chunks if chunk.physical_type == "BYTE_ARRAY"]
    deltas = [chunk for chunk in texts if any(name.startswith("DELTA") for name in chunk.encodings)]
    coded = {chunk.path_in_schema for chunk in texts} - {chunk.path_in_schema for chunk in deltas}
    file = pq.ParquetFile(pa.BufferReader(content), metadata=metadata, read_dictionary=sorted(coded))
    # A delta-coded text may repeat the one before it, which is at most as long as their chunk.
    longest = max((chunk.total_uncompressed_size for chunk in deltas), default=1)
    batch_rows = min(BATCH_ROWS, max(16, BATCH_BYTES // longest))
    batches, uncounted = [], -stored
    for group in range(len(groups)):  # Arrow cannot join the dictionaries of nested columns
        for batch in file.iter_batches(batch_rows, [group], names):
            uncounted += sum(map(_spelled_out_bytes, batch.columns))
            size.grow(text_bytes=max(0, uncounted))
            uncounted = min(0, uncounted)
            batches.append(batch)
    table = pa.Table.from_batches(batches) if batches else file.read(names)
    return table.replace_schema_metadata(file.schema_arrow.metadata)


def _spelled_out_bytes(column: pa.Array) -> int:
    if isinstance(column, pa.ExtensionArray):
        return _spelled_out_bytes(column.storage)
    if isinstance(column, pa.DictionaryArray):
        return pc.sum(pc.binary_length(column.dictionary).take(column.indices)).as_py() or 0
    if isinstance(column, pa.StructArray):
        keys = len(column) * sum(len(field.name) for field in column.type)
        return keys + sum(map(_spelled_out_bytes, column.flatten()))
    return _spelled_out_bytes(column.values) if pa.types.is_nested(column.type) else column.nbytes
