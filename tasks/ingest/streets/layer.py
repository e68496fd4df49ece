"""Turn a city's own street layer into an OpenStreetMap file, which is what OSRM reads."""

import sqlite3
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import geopandas as gpd
import numpy as np
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError
from pyproj import Transformer

from schemas.config.travel import TravelSource
from schemas.errors import InputError
from schemas.inputs import MAX_ROWS
from tasks.ingest.formats.layers import require_finite_views
from tasks.ingest.reading import Reading
from tasks.ingest.streets.junctions import join_streets
from tasks.ingest.streets.layer_tags import street_names, street_tags
from tasks.model.stretch import LonLat


class LayerWay(NamedTuple):
    feature: int  # its position in the layer
    nodes: list[int]
    tags: dict[str, str]


def convert_layer(file: Path, source: TravelSource, target: Path) -> None:
    import osmium
    from osmium.osm.mutable import Node, Way

    points, ways = joined_layer(file, source)
    with osmium.SimpleWriter(str(target)) as writer:
        for number, location in enumerate(points, 1):
            writer.add_node(Node(id=number, location=location))
        for number, way in enumerate(ways, 1):
            # A name would change where the engine sees turns, and so the legs.
            tags = {key: value for key, value in way.tags.items() if key != "name"}
            if len(way.nodes) > 1:
                writer.add_way(Way(id=number, nodes=[node + 1 for node in way.nodes], tags=tags))


def joined_layer(file: Path, source: TravelSource) -> tuple[list[LonLat], list[LayerWay]]:
    """The nodes at which its lines bend and meet, and each line as a chain of them."""
    streets = read_streets(file, source)
    columns = streets.drop(columns=streets.active_geometry_name)
    tags, names = street_tags(columns, source), street_names(columns, source)
    lines = _lines(streets.geometry, source)
    metric = lines.estimate_utm_crs()
    nodes_m, ways = join_streets(lines.to_crs(metric).to_numpy())
    lon, lat = Transformer.from_crs(metric, 4326, always_xy=True).transform(*nodes_m.T)
    return list(zip(lon.tolist(), lat.tolist(), strict=True)), [
        LayerWay(row, nodes.tolist(), tags[row] | {"name": names[row]})
        for row, nodes in zip(lines.index, ways, strict=True)
    ]


def read_streets(file: Path, source: TravelSource) -> gpd.GeoDataFrame:
    if file.suffix.lower() == ".gpkg":
        with suppress(sqlite3.DatabaseError):  # GDAL says what is wrong with it
            require_finite_views(file, source.layer, MAX_ROWS, Reading(file.name))
    try:
        streets = pyogrio.read_dataframe(file, layer=_choose_layer(file, source), force_2d=True, on_invalid="ignore")
    except (DataSourceError, DataLayerError) as error:
        raise InputError(
            f"{source.roads} cannot be read ({str(error).split(';')[0]}); "
            "[travel] roads takes an .osm.pbf, a GeoPackage, a FlatGeobuf or a Shapefile"
        ) from None
    return streets


def _choose_layer(file: Path, source: TravelSource) -> str:
    spatial = {name: kind for name, kind in pyogrio.list_layers(file) if kind}
    lines = [name for name, kind in spatial.items() if "Line" in kind or "Curve" in kind]
    choices = lines or [name for name, kind in spatial.items() if kind == "Unknown"]
    if source.layer in spatial:
        return str(source.layer)
    if not choices:
        raise InputError(f"{source.roads} holds no lines; [travel] roads needs the streets' centre lines")
    if source.layer or len(choices) > 1:
        raise InputError(f"{source.roads} has the line layers {choices}; name one of them as [travel] layer")
    return str(choices[0])


def _lines(geometry: gpd.GeoSeries, source: TravelSource) -> gpd.GeoSeries:
    """Single lines in lon and lat, indexed by their feature's position."""
    parts = geometry.explode(index_parts=False)
    lines = parts[(parts.geom_type == "LineString") & ~parts.is_empty]
    if lines.empty:
        raise InputError(f"{source.roads} holds no lines; [travel] roads needs the streets' centre lines")
    placed = lines.crs is not None and (lines.crs.is_geographic or lines.crs.is_projected)
    lines = lines.to_crs(4326) if placed else lines.set_crs(4326, allow_override=True)
    if not (np.abs(lines.total_bounds) <= (180, 90, 180, 90)).all():
        raise InputError(
            f"{source.roads} has no CRS that fits its coordinates; assign the right one in a GIS "
            "(a Shapefile keeps it in its .prj file)"
        )
    return lines
