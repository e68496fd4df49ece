import numpy as np
import pyarrow as pa
from shapely import LineString

from tasks.report.lines import BACKDROP_POINTS, GRID, encode_backdrop, encode_trip
from tasks.report.published import Trip


def decode(steps):
    return (np.reshape(steps, (-1, 2)).cumsum(axis=0) / GRID).tolist()


def test_a_trip_is_cut_at_its_first_and_last_site_and_loses_only_points_in_line():
    road = [[0, 0], [0.5, 0], [1, 0], [2, 0], [2, 1], [3, 1], [3, 3]]
    sites = [{"kind": "site", "lon": 1, "lat": 0.01}, {"kind": "site", "lon": 3.01, "lat": 1}]
    sites = [site | {"entry_vertex": None, "exit_vertex": None} for site in sites]
    parts = encode_trip(Trip({}, sites, LineString(road)))
    assert list(map(decode, parts)) == [[[0, 0], [1, 0]], road[2:6], road[5:]]


def test_a_large_registry_is_thinned():
    lon, lat = np.random.default_rng(1).random((2, 50_000))
    points = decode(encode_backdrop(pa.table({"lon": lon, "lat": lat})))
    assert BACKDROP_POINTS / 2 < len(points) <= BACKDROP_POINTS
