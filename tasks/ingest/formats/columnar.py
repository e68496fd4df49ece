"""Parquet, GeoParquet and map layers: formats whose columns have a name and a type."""

import json
import tempfile
import warnings
from collections.abc import Iterator, Mapping
from copy import deepcopy
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
import shapely

from schemas.inputs import MAX_UNPACKED_BYTES
from tasks.ingest.files import require_size
from tasks.ingest.formats.encoding import to_utf8
from tasks.ingest.formats.grid import Grid, Hints, mixed_column, require_shape
from tasks.ingest.reading import Reading

LAYER_FORMATS = {".gpkg": "GeoPackage", ".fgb": "FlatGeobuf", ".shp": "Shapefile"}


def read_parquet(content: bytes, reading: Reading) -> Grid:
    file = pq.ParquetFile(pa.BufferReader(content))
    require_shape(reading, file.metadata.num_rows, file.metadata.num_columns)
    unpacked = sum(file.metadata.row_group(group).total_byte_size for group in range(file.num_row_groups))
    require_size(reading.file, unpacked, MAX_UNPACKED_BYTES, " unpacked")
    geo = json.loads((file.schema_arrow.metadata or {}).get(b"geo", "{}"))
    geometry = geo.get("primary_column")
    crs = geo["columns"][geometry].get("crs") if geometry else None
    reading.facts["format"] = "Parquet"
    return _grid(file.read(), reading, geometry, json.dumps(crs) if isinstance(crs, dict) else crs)


def read_layers(files: Mapping[str, bytes], hints: Hints, reading: Reading) -> Iterator[Grid]:
    """Each layer of a GeoPackage, FlatGeobuf or Shapefile. `files` holds its parts by suffix, the main one first."""
    import pyogrio  # loads GDAL, which most cities' files do not need

    suffix = next(iter(files))
    # A copy lets GDAL open it from a URL, an archive or a read-only folder alike.
    with tempfile.TemporaryDirectory() as folder:
        for part, content in files.items():
            Path(folder, f"layer{part}").write_bytes(content)
        path = Path(folder, f"layer{suffix}")
        with warnings.catch_warnings(action="ignore"):
            names = [name for name, _ in pyogrio.list_layers(path)]
        for name in names:
            own = deepcopy(reading)
            own.facts |= {"format": LAYER_FORMATS[suffix]} | ({"layer": name} if suffix == ".gpkg" else {})
            encoding = _dbf_encoding(files, hints, own)
            with warnings.catch_warnings(action="ignore"):
                info = pyogrio.read_info(path, layer=name, encoding=encoding)
                require_shape(own, info["features"])
                # A GeoPackage's key column is the layer's id if its maker has given it a name of its own.
                keyed = info["fid_column"].lower() not in ("", "fid", "ogc_fid")
                meta, table = pyogrio.read_arrow(path, layer=name, encoding=encoding, return_fids=keyed)
            geometry = (meta["geometry_name"] or "wkb_geometry") if meta["geometry_type"] else None
            grid = _grid(table, own, geometry, meta["crs"] if "Undefined" not in (meta["crs"] or "") else None)
            grid.part = name if suffix == ".gpkg" else ""
            yield grid


def _dbf_encoding(files: Mapping[str, bytes], hints: Hints, reading: Reading) -> str | None:
    """A Shapefile without a .cpg file does not say reliably what its text is in."""
    dbf = files.get(".dbf")
    if dbf is None or (".cpg" in files and not hints.options.encoding):
        return None
    header_bytes = int.from_bytes(dbf[8:10], "little")
    names = [dbf[start : start + 11].split(b"\0")[0] for start in range(32, header_bytes - 32, 32)]
    to_utf8(b" ".join([*names, dbf[header_bytes:]]), hints, reading)
    return reading.facts["encoding"].partition(",")[0]


def _grid(table: pa.Table, reading: Reading, geometry: str | None, crs: str | None) -> Grid:
    columns = zip(table.column_names, table.columns, strict=True)
    cells = pd.DataFrame(dict(enumerate(_cells(column, name == geometry) for name, column in columns)))
    return Grid(cells.set_axis(cells.index + 1), reading, table.column_names, crs=crs, geometry=geometry)


def _cells(column: pa.ChunkedArray, is_geometry: bool) -> pd.Series:
    if is_geometry:
        shapes = shapely.from_wkb(column.to_pylist(), on_invalid="ignore")
        return mixed_column(shapely.to_wkt(shapes, rounding_precision=-1))
    if pa.types.is_floating(column.type) or pa.types.is_decimal(column.type):
        # By way of text, a single-precision 0.1 stays 0.1.
        return (column if column.type == pa.float64() else column.cast(pa.string()).cast(pa.float64())).to_pandas()
    if pa.types.is_timestamp(column.type):
        column = column.cast(pa.timestamp("ms", column.type.tz and "UTC"), safe=False)
    try:
        return pd.Series(pc.utf8_trim_whitespace(column.cast(pa.large_string())).fill_null(""), dtype="str")
    except (pa.ArrowNotImplementedError, pa.ArrowInvalid):
        return mixed_column(column.to_pylist())
