"""The example's streets: a bent grid with a ring of main roads, a one-way old town and a river with three bridges."""

import math
from collections.abc import Iterator
from itertools import groupby, pairwise, product
from random import Random
from typing import NamedTuple

from pyproj import Proj

Corner = tuple[int, int]  # column from the west, row from the south
Point = tuple[float, float]  # metres east and north of the south-west corner

COLUMNS, ROWS, BLOCK_M = 33, 25, 260
MAIN_COLUMNS, MAIN_ROWS = (0, 8, 16, 24, 32), (0, 6, 13, 19, 24)
RIVER_ROW, BRIDGES = 13, (0, 16, 24)  # the river runs between this row and the next
OLD_TOWN = (range(11, 22), range(7, 14))
# Open water in the Markermeer, so that no real address is meant.
ON_MAP = Proj(proj="aeqd", lon_0=5.16, lat_0=52.50, ellps="WGS84")


class Street(NamedTuple):
    corners: tuple[Corner, ...]
    road_class: str
    oneway: str
    speed_kmh: int


def lon_lat(point: Point) -> Point:
    lon, lat = ON_MAP(*point, inverse=True)
    return round(lon, 6), round(lat, 6)


def lay_corners(random: Random) -> dict[Corner, Point]:
    points = {}
    for column, row in product(range(COLUMNS), range(ROWS)):
        x = column * BLOCK_M + 260 * math.sin(row / 5) + random.uniform(-35, 35)
        y = row * BLOCK_M + 340 * math.sin(column / 4.5) + random.uniform(-35, 35)
        points[column, row] = x, y + (180 if row > RIVER_ROW else 0)
    return points


def lay_streets(random: Random) -> list[Street]:
    lines = [[(column, row) for column in range(COLUMNS)] for row in range(ROWS)]
    lines += [[(column, row) for row in range(ROWS)] for column in range(COLUMNS)]
    return [street for line in lines for street in _streets_along(random, line)]


def _streets_along(random: Random, line: list[Corner]) -> Iterator[Street]:
    for kind, run in groupby(pairwise(line), lambda block: _kind_of_block(random, *block)):
        if kind is not None:
            starts, ends = zip(*run, strict=True)
            yield Street((starts[0], *ends), *kind)


def _kind_of_block(random: Random, start: Corner, end: Corner) -> tuple[str, str, int] | None:
    """Class, one-way and speed; None where there is no street. Rows are never cut, so every corner stays in reach."""
    (column, row), northward = start, start[0] == end[0]
    if northward and row == RIVER_ROW and column not in BRIDGES:
        return None
    if column in MAIN_COLUMNS if northward else row in MAIN_ROWS:
        return "primary", "no", 40
    if all(corner[0] in OLD_TOWN[0] and corner[1] in OLD_TOWN[1] for corner in (start, end)):
        return "residential", "yes" if (column if northward else row) % 2 else "-1", 15
    return None if northward and random.random() < 0.3 else ("residential", "no", 22)
