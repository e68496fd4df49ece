"""Find where the lines of a street layer meet."""

import logging
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

log = logging.getLogger(__name__)

GAP_M = 0.5  # a line that ends this near to another was meant to meet it
Indices = NDArray[np.intp]
Coordinates = NDArray[np.float64]


class Vertices(NamedTuple):
    """Of all lines, one line after the other."""

    xy: Coordinates
    line: Indices

    @property
    def ends(self) -> Indices:
        return np.flatnonzero(np.diff(self.line, prepend=-1) | np.diff(self.line, append=-1))

    def segments(self) -> tuple[Indices, shapely.STRtree]:
        """Each segment's first vertex, and the segments."""
        first = np.flatnonzero(np.diff(self.line) == 0)
        return first, shapely.STRtree(shapely.linestrings(np.stack([self.xy[first], self.xy[first + 1]], axis=1)))

    def inserted(self, xy: Coordinates, after: Indices) -> "Vertices":
        order = np.lexsort((np.linalg.norm(xy - self.xy[after], axis=1), after))
        xy, after = xy[order], after[order]
        return Vertices(np.insert(self.xy, after + 1, xy, axis=0), np.insert(self.line, after + 1, self.line[after]))

    def nodes(self) -> tuple[Coordinates, Indices]:
        """The distinct spots, and which of them each vertex is."""
        return np.unique(self.xy.round(2), axis=0, return_inverse=True)


def join_streets(lines_m: NDArray[np.object_]) -> tuple[Coordinates, list[Indices]]:
    """Nodes, and each line as a chain of them. Lines that meet share a node."""
    vertices = Vertices(*shapely.get_coordinates(lines_m, return_index=True))
    vertices = _join_crossings(_join_side_streets(_join_ends(vertices)))
    nodes, node = vertices.nodes()
    moves_on = (np.diff(node, prepend=-1) | np.diff(vertices.line, prepend=-1)) != 0
    return nodes, np.split(node[moves_on], np.flatnonzero(np.diff(vertices.line[moves_on])) + 1)


def _join_ends(vertices: Vertices) -> Vertices:
    ends, xy = vertices.ends, vertices.xy.copy()
    one, other = KDTree(xy[ends]).query_pairs(GAP_M, output_type="ndarray").T
    _, cluster = connected_components(coo_array((np.ones(len(one)), (one, other)), shape=(len(ends),) * 2), False)
    _, first_of_cluster = np.unique(cluster, return_index=True)
    xy[ends] = xy[ends[first_of_cluster[cluster]]]
    return Vertices(xy, vertices.line)


def _join_side_streets(vertices: Vertices) -> Vertices:
    """Give a line a vertex where another ends on it."""
    first, segments = vertices.segments()
    _, node = vertices.nodes()
    ends = vertices.ends[np.unique(node[vertices.ends], return_index=True)[1]]
    points = shapely.points(vertices.xy[ends])
    end, segment = segments.query(points, predicate="dwithin", distance=GAP_M)
    nearest_first = np.argsort(shapely.distance(points[end], segments.geometries[segment]), kind="stable")
    end, after = ends[end[nearest_first]], first[segment[nearest_first]]
    meetings, once = np.unique(vertices.line[after] * len(node) + node[end], return_index=True)
    new = once[~np.isin(meetings, vertices.line * len(node) + node)]
    return vertices.inserted(vertices.xy[end[new]], after[new])


def _join_crossings(vertices: Vertices) -> Vertices:
    """Lines that cross without a vertex are a bridge, unless that is so common that the layer marks no junctions."""
    first, segments = vertices.segments()
    _, node = vertices.nodes()
    pairs = segments.query(segments.geometries, predicate="crosses")
    one, other = pairs[:, pairs[0] < pairs[1]]
    if 2 * len(one) <= np.count_nonzero(np.bincount(node) > 1):
        return vertices
    log.warning("Many streets of the layer cross without a shared vertex, so each crossing is taken as a junction")
    xy = shapely.get_coordinates(shapely.centroid(shapely.intersection(*segments.geometries[[one, other]])))
    return vertices.inserted(np.vstack([xy, xy]), first[np.append(one, other)])
