"""Tell a file's format by its content, and read its cells."""

import re
import zipfile
from collections.abc import Callable, Iterator
from pathlib import PurePosixPath

from schemas.errors import InputError
from tasks.ingest.files import LITTER, File, gunzip, open_archive
from tasks.ingest.formats.columnar import read_layers, read_parquet
from tasks.ingest.formats.delimited import read_delimited
from tasks.ingest.formats.encoding import to_utf8
from tasks.ingest.formats.grid import Grid, Hints
from tasks.ingest.formats.records import read_json
from tasks.ingest.formats.workbook import read_workbook
from tasks.ingest.reading import Reading

FORMATS = "CSV, xlsx, Parquet, JSON, GeoJSON, GeoPackage or Shapefile"
TABLE_SUFFIX = re.compile(r"\.(csv|tsv|txt|xls[xmb]?|ods|parquet|(geo|nd)?json|jsonl|gpkg|fgb|shp)$", re.IGNORECASE)
WORKBOOK_MEMBERS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
ZIP, GZIP, OLD_EXCEL, SHAPEFILE = b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf\x11\xe0", b"\x00\x00\x27\x0a"
LAYER_MARKS = {b"SQLite format 3": ".gpkg", b"fgb\x03": ".fgb"}

Companion = Callable[..., bytes | None]  # as File.companion


def read_grids(file: File, hints: Hints, section: str) -> list[Grid]:
    """Every sheet, layer or archive member. None in a file without content."""
    content = file.content
    try:
        if content.startswith(GZIP):
            content = gunzip(file.name, content)
        if content.startswith(ZIP) and not WORKBOOK_MEMBERS & set(open_archive(file.name, content).namelist()):
            return list(_read_members(open_archive(file.name, content), file.name, hints, section))
        return list(_read(content, file.companion, hints, Reading(file.name, section)))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # zlib, Arrow, GDAL and Calamine have no kind of error in common
        raise InputError(f"{file.name} is damaged or locked ({error}); export it again") from error


def _read_members(archive: zipfile.ZipFile, name: str, hints: Hints, section: str) -> Iterator[Grid]:
    members = {member.lower(): member for member in archive.namelist()}
    for member in sorted(archive.namelist()):
        path = PurePosixPath(member)
        if not TABLE_SUFFIX.search(member) or LITTER.match(path.name):
            continue

        def companion(suffix: str, *_: str, path: PurePosixPath = path) -> bytes | None:
            found = members.get(str(path.with_suffix(suffix)).lower())
            return archive.read(found) if found else None

        for grid in _read(archive.read(member), companion, hints, Reading(f"{name}/{member}", section)):
            grid.part = grid.part or path.stem
            yield grid


def _read(content: bytes, companion: Companion, hints: Hints, reading: Reading) -> Iterator[Grid]:
    if content.startswith((ZIP, OLD_EXCEL)):
        archive = open_archive(reading.file, content) if content.startswith(ZIP) else None
        yield from read_workbook(content, hints, reading, archive)
    elif content.startswith(b"PAR1"):
        yield read_parquet(content, reading)
    elif content.startswith(SHAPEFILE):
        yield from read_layers(_shapefile_parts(content, companion, reading), hints, reading)
    elif suffix := next((suffix for mark, suffix in LAYER_MARKS.items() if content.startswith(mark)), None):
        yield from read_layers({suffix: content}, hints, reading)
    else:
        yield from _read_text(content, hints, reading)


def _shapefile_parts(content: bytes, companion: Companion, reading: Reading) -> dict[str, bytes]:
    parts = {suffix: companion(suffix, suffix.upper()) for suffix in (".shx", ".dbf", ".prj", ".cpg")}
    if missing := [suffix for suffix in (".shx", ".dbf") if parts[suffix] is None]:
        raise reading.error(f"its {' and '.join(missing)} is missing; keep all files of a Shapefile together")
    return {".shp": content} | {suffix: part for suffix, part in parts.items() if part is not None}


def _read_text(content: bytes, hints: Hints, reading: Reading) -> Iterator[Grid]:
    utf8 = to_utf8(content, hints, reading)
    start = utf8[:4096].lstrip()
    if start.startswith((b"<", b"%PDF")) or len(re.findall(rb"[\x01-\x08\x0e-\x19]", start)) > 3:
        raise reading.error(f"this is no table that wasteroute reads; export it as {FORMATS}")
    if re.match(rb"\{|\[\s*[\[{\]]|//|/\*", start):
        yield from read_json(utf8, reading)
    elif utf8.strip():
        reading.facts["format"] = "delimited text"
        yield read_delimited(utf8, hints, reading)
