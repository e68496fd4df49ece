"""Know the map that `roads` names by its content."""

from schemas.config.travel import TravelSource
from tasks.cache import digest
from tasks.ingest.streets.map_file import is_osm, map_files
from tasks.travel.files import content_digest


def roads_digest(source: TravelSource) -> str:
    """Of the map, and of the keys that say how to read it."""
    location = str(source.roads)
    contents = [content_digest(str(file), "roads") for file in map_files(location)]
    if is_osm(location):
        return digest(contents)
    return digest(contents, source.layer, sorted(source.columns.items()), float(source.speed_kmh))
