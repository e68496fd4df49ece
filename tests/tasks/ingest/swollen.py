"""Small files that expand to far more, each with the limit that it passes."""

import gzip
import io
import json
import sqlite3
import struct
import tempfile
import zipfile
from contextlib import closing
from pathlib import Path

import geopandas as gpd
import pyarrow as pa
import pyarrow.parquet as pq
from shapely import Point

from tests.files import workbook, zipped

DEPTH = 50_000
NESTED_WKT = "GEOMETRYCOLLECTION(" * DEPTH + "POINT(4 52)" + ")" * DEPTH
NESTED_WKB = struct.pack("<BII", 1, 7, 1) * DEPTH + Point(4, 52).wkb
NESTED_JSON = '{"type": "GeometryCollection", "geometries": [' * DEPTH + "]}" * DEPTH


def as_parquet(table, **options):
    pq.write_table(table, stream := io.BytesIO(), compression="zstd", **options)
    return stream.getvalue()


def shared_string_workbook(rows=100_000, letters=30_000):
    book = zipfile.ZipFile(io.BytesIO(workbook(Data=[["x"]])))
    members = {name: book.read(name) for name in book.namelist()}
    cell = '<c r="{}{}" t="s"><v>0</v></c>'
    body = "".join(f'<row r="{n}">{"".join(cell.format(c, n) for c in "ABC")}</row>' for n in range(1, rows + 1))
    members["xl/worksheets/sheet1.xml"] = f"<worksheet><sheetData>{body}</sheetData></worksheet>"
    members["xl/sharedStrings.xml"] = f"<sst><si><t>{'x' * letters}</t></si></sst>"
    return zipped(members)


def repeated_cells_ods(rows=1_000_000):
    cell = '<table:table-cell table:number-columns-repeated="16000" office:value-type="float" office:value="1"/>'
    row = f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>'
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    content = f'<office:document-content><table:table table:name="a">{row}</table:table></office:document-content>'
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


def many_rows_gzip(rows=25_000_000):
    return gzip.compress(b"site_id,lon,lat\n") + gzip.compress(b"1,4.85,52.37\n" * 100_000) * (rows // 100_000)


def shared_string_parquet():
    column = pa.DictionaryArray.from_arrays(pa.repeat(pa.scalar(0, pa.int32()), 300_000), ["x" * 30_000])
    return as_parquet(pa.table({"site_id": column}), store_schema=False, write_statistics=False)


def nested_geoparquet():
    geo = json.dumps({"primary_column": "g", "columns": {"g": {}}})
    return as_parquet(pa.table({"site_id": ["a"], "g": [NESTED_WKB]}, metadata={"geo": geo}))


def endless_geopackage():
    with tempfile.TemporaryDirectory() as folder:
        gpd.GeoDataFrame(geometry=[Point(4, 52)], crs=4326).to_file(path := Path(folder, "s.gpkg"))
        with closing(sqlite3.connect(path)) as database:
            database.executescript(
                "CREATE VIEW v AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n;"
                "INSERT INTO gpkg_contents (table_name, data_type) VALUES ('v', 'attributes');"
            )
        return path.read_bytes()


# Refused before anything large is built.
SHALLOW = {
    "nested WKT": (lambda: f'site_id,geometry\na,"{NESTED_WKT}"\n', "100 levels of nesting"),
    "nested WKT in small letters": (lambda: f'site_id;wkt\na;" srid=4326;{NESTED_WKT.lower()}"\n', "100 levels"),
    "nested hex WKB": (lambda: f"site_id,geometry\na,{NESTED_WKB.hex()}\n", "100 levels of nesting"),
    "nested GeoJSON in a cell": (lambda: f"site_id\tgeometry\na\t{NESTED_JSON}\n", "100 levels of nesting"),
    "nested GeoJSON": (lambda: f'{{"type": "Feature", "geometry": {NESTED_JSON}}}', "100 levels of nesting"),
    "nested GeoParquet": (nested_geoparquet, "100 levels of nesting"),
    "nested KML": (lambda: "<kml>" + "<Folder>" * DEPTH, "100 levels of nesting"),
    "nested archives": (lambda: zipped({"a.kmz": zipped({"b.kmz": zipped({"c.csv": "a"})})}), "2 levels of nesting"),
    "a long cell": (lambda: gzip.compress(b"site_id,lon,lat\n" + b"x" * 21_000_000 + b",4,52\n", 1), "20,000,000 char"),
    "many columns": (lambda: "site_id,lon,lat\na,4,52\nb,4,52" + "," * 20_000, "16,384 columns"),
    "many keys": (lambda: json.dumps([{f"k{n}": 1} for n in range(20_000)]), "16,384 columns"),
    "many members": (lambda: zipped({f"{n}.csv": "" for n in range(5001)}), "5,000 sheets"),
    "rows of Parquet": (lambda: as_parquet(pa.table({"site_id": pa.nulls(3_000_000, pa.int8())})), "2,000,000 rows"),
    "a shared string in Parquet": (shared_string_parquet, "2,000 MB of text"),
}
DEEP = {
    "a shared string in a workbook": (shared_string_workbook, "2,000 MB of text"),
    "fewer repeated cells": (lambda: repeated_cells_ods(5000), "MB of memory for this workbook"),
    "repeated cells of LibreOffice": (repeated_cells_ods, "limit"),
    "rows in a gzip file": (many_rows_gzip, "2,000,000 rows"),
    "an endless view": (endless_geopackage, "2,000,000 rows"),
    "rows of JSON": (lambda: gzip.compress(b"[" + b"{}," * 25_000_000 + b"{}]", 1), "GB of memory"),
    "placemarks": (lambda: zipped({"a.kml": b"<kml>" + b"<Placemark/>" * 25_000_000 + b"</kml>"}), "limit"),
}
