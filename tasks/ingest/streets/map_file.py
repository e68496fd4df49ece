"""The file that [travel] roads names, with those that belong to it."""

import shutil
from pathlib import Path

from upath import UPath

from tasks.remote import path_at

OSM_ENDINGS = (".pbf", ".osm", ".osm.bz2", ".osm.gz", ".xml")
SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")


def is_osm(location: str) -> bool:
    return location.lower().endswith(OSM_ENDINGS)


def local_copy(location: str, folder: Path) -> Path:
    """The file itself if it is on this machine."""
    if "://" not in location:
        return Path(location)
    for file in map_files(location):
        with file.open("rb") as remote, (folder / file.name).open("wb") as local:
            shutil.copyfileobj(remote, local)
    return folder / UPath(location).name


def map_files(location: str) -> list[UPath]:
    path = path_at(location)
    if path.suffix.lower() == ".shp":
        parts = [path.with_suffix(ending) for part in SHAPEFILE_PARTS for ending in (part, part.upper())]
        return [path, *(part for part in parts if part.exists())]
    # While a GIS has a GeoPackage open, its saved edits may be in the write-ahead log only.
    log = path.with_name(f"{path.name}-wal") if path.suffix.lower() == ".gpkg" else None
    return [path, log] if log and log.exists() and log.stat().st_size else [path]
