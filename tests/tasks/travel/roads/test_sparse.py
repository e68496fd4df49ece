import pickle

import numpy as np
import pytest

from tasks.travel import network, trace
from tasks.travel.roads import sparse
from tasks.travel.roads.access import TOO_FAR
from tasks.travel.roads.engine import Engine
from tasks.travel.roads.sparse import SparseRoads, survey_sparsely
from tests.tasks.travel.roads.maps import bin_at, length_m, needs_engine, network_of, road_job


@pytest.fixture(autouse=True)
def _small_tiles(monkeypatch):
    monkeypatch.setattr(sparse, "NEAR_NODES", 4)
    monkeypatch.setattr(sparse, "TILE_NODES", 16)


class Hills:
    """Nodes on a plane, where climbing takes longer. The last is the depot."""

    def __init__(self, nodes):
        self.points_m, self.asked = np.random.default_rng(1).uniform(0, 5000, (nodes, 2)), 0
        metres = np.linalg.norm(self.points_m[:, None] - self.points_m, axis=2)
        climb = np.maximum(self.points_m[:, 0] - self.points_m[:, :1], 0)
        self.legs = np.array([metres, metres / 10 + climb / 20], np.float32)

    def table(self, origins, destinations):
        self.asked += len(origins) * len(destinations)
        return self.legs[:, origins[:, None], destinations]

    def roads(self):
        survey = survey_sparsely(self.points_m, self.points_m, [len(self.points_m) - 1], self.table)
        return SparseRoads(survey, self.table)


def test_near_legs_and_those_of_a_route_are_exact_and_no_leg_is_too_short():
    hills, nodes = Hills(200), np.arange(200)
    roads, exact_min = hills.roads(), hills.legs[1] / 60
    minutes, nearest = roads.between(nodes, nodes).minutes, hills.legs[0].argsort(axis=1)[:, 3]
    assert (minutes > exact_min - 0.002).all()
    assert 1.01 < minutes.sum() / exact_min.sum() < 1.4
    for ends in ((nodes, nearest), (nodes, 199), (199, nodes)):
        np.testing.assert_allclose(minutes[ends], exact_min[ends], atol=0.002)
    np.testing.assert_allclose(roads.legs(nodes, nodes[::-1]).minutes, exact_min[nodes, nodes[::-1]], atol=0.002)
    assert [roads.leg(*ends)[1] for ends in ((199, 7), (7, 199))] == [minutes[199, 7], minutes[7, 199]]
    for without_engine in (roads.offline, pickle.loads(pickle.dumps(roads))):
        np.testing.assert_array_equal(without_engine.legs(nodes, nodes[::-1]).minutes, minutes[nodes, nodes[::-1]])


def test_the_legs_measured_grow_with_the_nodes_and_not_their_square(monkeypatch):
    monkeypatch.setattr(sparse, "HUBS", 20)
    small, large = Hills(250), Hills(1000)
    small.roads(), large.roads()
    assert large.asked < 5 * small.asked


def test_all_that_the_depot_reaches_is_linked_and_nothing_else():
    hills, nodes = Hills(60), np.arange(60)
    hills.legs[:, :59, :59][:, np.random.default_rng(2).random((59, 59)) < 0.3] = np.nan
    hills.legs[:, :, 5] = np.nan
    is_finite = np.isfinite(hills.roads().between(nodes, nodes).km)
    assert (is_finite == (nodes != 5)).all()


@needs_engine
def test_a_large_job_has_the_legs_and_lines_of_a_small_one_and_is_measured_once(grid, monkeypatch):
    sites = [bin_at(x, y) for x, y in np.random.default_rng(2).integers(0, 1150, (40, 2)).tolist()]
    job, path = road_job(grid, [*sites, bin_at(9000, 0)]), [42, *range(20), 41]
    dense, line = network_of(job), trace(job, job.vehicles[0], path)
    monkeypatch.setattr(network, "MOST_NODES_IN_A_TABLE", 10)
    roads = network_of(job)
    assert isinstance(roads, SparseRoads)
    assert roads.unreachable == dense.unreachable == {40: TOO_FAR}
    np.testing.assert_allclose(roads.legs(path[:-1], path[1:]).km.sum(), dense.km[path[:-1], path[1:]].sum(), rtol=0.03)
    assert length_m(trace(job, job.vehicles[0], path)) == pytest.approx(length_m(line))
    monkeypatch.setattr(Engine, "table", None)
    np.testing.assert_array_equal(network_of(job).between(path, path), roads.between(path, path))
