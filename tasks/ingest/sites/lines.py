"""The lines of a registry, in lon and lat."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray
from pyproj import Geod

from tasks.ingest.sites.coordinates import parse_shapes
from tasks.ingest.sites.systems import System
from tasks.model.stretch import LonLat

LINE = r"(?i)linestring|^0[01](?:0[25]|......0[25]|e[ad]03)[0-9a-f]+$"  # as WKT or GeoJSON, or the type in WKB
GEOD = Geod(ellps="WGS84")


def parse_lines(texts: pd.Series) -> pd.Series:
    """The cells that hold a line, under their rows. The parts of one are joined where they meet."""
    texts = texts[texts.str.contains(LINE)]
    shapes = pd.Series(parse_shapes(texts), texts.index, object)
    shapes = shapes[(shapely.get_dimensions(shapes) == 1) & ~shapely.is_empty(shapes)]
    return shapes.map(_joined)


def _joined(shape: shapely.Geometry) -> shapely.Geometry:
    if len(parts := shapely.get_parts(shape)) == 1:
        return parts[0]
    merged = shapely.line_merge(shape, directed=True)
    return merged if isinstance(merged, shapely.LineString) else shape


def in_lon_lat(
    lines: Sequence[shapely.LineString], system: System, near: NDArray[np.float64]
) -> list[tuple[LonLat, ...]]:
    """Axes are taken in the order that brings a line to its site, which is `near`. Empty if it is nowhere on Earth."""
    raw, index = shapely.get_coordinates(lines, return_index=True)
    readings = [system.to_wgs84(raw), system.to_wgs84(raw[:, ::-1])]
    off = [np.bincount(index, np.nan_to_num(np.abs(xy - near[index]).sum(axis=1), nan=np.inf)) for xy in readings]
    points = np.where((off[1] < off[0])[index, None], readings[1], readings[0]).round(7)
    parts = np.split(points, np.flatnonzero(np.diff(index)) + 1)
    return [tuple(map(tuple, part.tolist())) if np.isfinite(part).all() else () for part in parts]


def length_km(line: Sequence[LonLat]) -> float:
    lons, lats = zip(*line, strict=True)
    return round(GEOD.line_length(lons, lats) / 1000, 6)


def middles(lines: Sequence[shapely.LineString]) -> NDArray[np.float64]:
    return shapely.get_coordinates(shapely.line_interpolate_point(lines, 0.5, normalized=True)).round(7)
