"""Map layers that GDAL reads."""

import sqlite3
import tempfile
import warnings
from collections.abc import Iterator, Mapping
from contextlib import closing
from copy import deepcopy
from pathlib import Path

import pyarrow as pa

from tasks.ingest.formats.columnar import arrow_grid
from tasks.ingest.formats.encoding import to_utf8
from tasks.ingest.formats.grid import Grid, Hints
from tasks.ingest.formats.limits import FileSize, over_limit, require_parts
from tasks.ingest.reading import Reading

LAYER_FORMATS = {".gpkg": "GeoPackage", ".fgb": "FlatGeobuf", ".shp": "Shapefile", ".gdb": "file geodatabase"}
WITH_NAMED_LAYERS = (".gpkg", ".gdb")
BATCH_ROWS = 4096
MAX_VIEW_STEPS = 500_000_000  # of SQLite, which takes some tens a row


def read_layers(suffix: str, files: Mapping[str, bytes], hints: Hints, reading: Reading) -> Iterator[Grid]:
    """Each layer, or the one that the config names. `files` are by suffix, and those of a geodatabase by name."""
    import pyogrio  # loads GDAL, which most cities' files do not need

    # A copy lets GDAL open it from a URL, an archive or a read-only folder alike.
    with tempfile.TemporaryDirectory() as folder:
        path = _copy(suffix, files, Path(folder))
        if suffix == ".gpkg":
            require_finite_views(path, hints.part, hints.size.max_rows, reading)
        with warnings.catch_warnings(action="ignore"):
            names = [name for name, _ in pyogrio.list_layers(path)]
        require_parts(reading, len(names))
        for name in [name for name in names if name == hints.part] or names:
            own = deepcopy(reading)
            own.facts |= {"format": LAYER_FORMATS[suffix]} | ({"layer": name} if suffix in WITH_NAMED_LAYERS else {})
            with warnings.catch_warnings(action="ignore"):
                grid = _read_layer(path, name, _dbf_encoding(files, hints, own), hints, own)
            grid.part = own.facts.get("layer", "")
            yield grid


def _copy(suffix: str, files: Mapping[str, bytes], folder: Path) -> Path:
    path = folder / f"layer{suffix}"
    for name, content in files.items():
        file = path / name if suffix == ".gdb" else path.with_suffix(name)
        file.parent.mkdir(exist_ok=True)
        file.write_bytes(content)
    return path


def require_finite_views(path: Path, layer: str | None, max_rows: int, reading: Reading) -> None:
    """A view may have any number of rows, and GDAL cannot be stopped while it counts them."""
    with closing(sqlite3.connect(f"{path.absolute().as_uri()}?immutable=1", uri=True)) as database:
        database.set_progress_handler(lambda: 1, MAX_VIEW_STEPS)
        kinds = dict(database.execute("SELECT name, type FROM sqlite_master"))
        for view in [name for name in ([layer] if layer in kinds else kinds) if kinds[name] == "view"]:
            quoted = str(view).replace('"', '""')
            try:
                query = f'SELECT count(*) FROM (SELECT 1 FROM "{quoted}" LIMIT {max_rows + 1})'
                FileSize(max_rows).grow(reading, database.execute(query).fetchone()[0], 0, 0)
            except sqlite3.OperationalError as error:  # or else it needs one of GDAL's own functions
                if error.sqlite_errorcode == sqlite3.SQLITE_INTERRUPT:
                    raise over_limit(reading, MAX_VIEW_STEPS, "steps for a view", "export it as a layer") from None


def _read_layer(path: Path, name: str, encoding: str | None, hints: Hints, reading: Reading) -> Grid:
    """In batches, so that it stops at a limit."""
    from pyogrio.raw import open_arrow

    size, batches = hints.size.add_table(reading), []
    options = {"layer": name, "encoding": encoding, "batch_size": BATCH_ROWS}
    with open_arrow(path, return_fids=True, use_pyarrow=True, **options) as (meta, reader):
        for batch in reader:
            size.grow(rows=batch.num_rows, columns=batch.num_columns, text_bytes=batch.nbytes)
            batches.append(batch)
        table = pa.Table.from_batches(batches, reader.schema)
    # The key column is the layer's id only if its maker has given it a name of its own.
    if table.column_names[0].lower() in ("fid", "ogc_fid"):
        table = table.remove_column(0)
    geometry = (meta["geometry_name"] or "wkb_geometry") if meta["geometry_type"] else None
    return arrow_grid(table, reading, geometry, meta["crs"] if "Undefined" not in (meta["crs"] or "") else None)


def _dbf_encoding(files: Mapping[str, bytes], hints: Hints, reading: Reading) -> str | None:
    """A Shapefile without a .cpg file does not say reliably what its text is in."""
    dbf = files.get(".dbf")
    if dbf is None or (".cpg" in files and not hints.options.encoding):
        return None
    header_bytes = int.from_bytes(dbf[8:10], "little")
    names = [dbf[start : start + 11].split(b"\0")[0] for start in range(32, header_bytes - 32, 32)]
    to_utf8(b" ".join([*names, dbf[header_bytes:]]), hints, reading)
    return reading.facts["encoding"].partition(",")[0]
