"""The part of the world that a printed map shows, in Web Mercator like the tiles under it."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]  # a row of x and y each

EQUATOR_M = 40_075_017
FARTHEST_LAT = 85.05
SMALLEST_SPAN_M = 400  # so that a lone site has surroundings
TILE_PX = 256
DEEPEST_ZOOM = 18


class Tile(NamedTuple):
    url: str
    x: float
    y: float
    size: float


def mercator(lon_lat: Points) -> Points:
    """The world as a unit square, with y running south."""
    lat = np.radians(lon_lat[:, 1].clip(-FARTHEST_LAT, FARTHEST_LAT))
    return np.column_stack([lon_lat[:, 0] / 360 + 0.5, 0.5 - np.arcsinh(np.tan(lat)) / math.tau])


@dataclass(frozen=True)
class MapFrame:
    width: int
    height: int
    corner: Points  # the north-west one, in the unit square
    scale: float  # px per side of that square

    @classmethod
    def around(cls, points: Points, width: int, heights: tuple[int, int], margin: int) -> Self:
        """As low as the points allow, between the least and the greatest of `heights`."""
        low, high = points.min(axis=0), points.max(axis=0)
        centre = (low + high) / 2
        span = np.maximum(high - low, SMALLEST_SPAN_M / _metres_round(centre[1]))
        scale = float(((np.array([width, heights[1]]) - 2 * margin) / span).min())
        height = max(heights[0], round((high - low)[1] * scale) + 2 * margin)
        return cls(width, height, centre - np.array([width, height]) / 2 / scale, scale)

    def px(self, points: Points) -> Points:
        return (points - self.corner) * self.scale

    def holds(self, px: Points, margin: float = 0) -> NDArray[np.bool_]:
        x, y = px[..., 0], px[..., 1]
        return (x >= margin) & (x <= self.width - margin) & (y >= margin) & (y <= self.height - margin)

    def outline_of(self, other: "MapFrame") -> list[float]:
        """Its x, y, width and height on this map."""
        size = np.array([other.width, other.height]) * self.scale / other.scale
        return np.concatenate([self.px(other.corner), size]).round(1).tolist()

    def scale_bar(self) -> tuple[float, str]:
        """The length in px and the label of a round distance, up to a quarter of the width."""
        m_per_px = _metres_round(self.corner[1] + self.height / 2 / self.scale) / self.scale
        most_m = m_per_px * self.width / 4
        unit_m = 10 ** math.floor(math.log10(most_m))
        length_m = max(step * unit_m for step in (1, 2, 5) if step * unit_m <= most_m)
        return round(length_m / m_per_px, 1), f"{length_m / 1000:g} km" if length_m >= 1000 else f"{length_m:g} m"

    def tiles(self, template: str) -> list[Tile]:
        zoom = min(max(round(math.log2(self.scale / TILE_PX)), 0), DEEPEST_ZOOM)
        count = 2**zoom
        size = self.scale / count
        west, north = (self.corner * count).tolist()
        columns = range(math.floor(west), math.ceil(west + self.width / size))
        rows = range(max(math.floor(north), 0), min(math.ceil(north + self.height / size), count))
        return [
            Tile(
                template.format_map({"s": "a", "r": "", "z": zoom, "x": x % count, "y": y, "-y": count - 1 - y}),
                *(round(value * size, 2) for value in (x - west, y - north, 1)),
            )
            for x in columns
            for y in rows
        ]


def _metres_round(y: float) -> float:
    """The length of the parallel."""
    return EQUATOR_M / math.cosh((0.5 - y) * math.tau)
