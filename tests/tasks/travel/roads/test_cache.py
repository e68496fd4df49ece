import multiprocessing
import os
import shutil
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

from schemas.errors import InputError
from tasks.travel import measure_travel, require_travel, travel_digest
from tasks.travel.roads import cache, embedded, survey
from tasks.travel.roads.engine import Engine
from tasks.travel.roads.graph import Graph
from tests.builders import truck
from tests.tasks.travel.roads.maps import OsmMap, about, bin_at, needs_engine, network_of, road_job, there_and_back_m

SITES = [bin_at(x, y) for x, y in np.random.default_rng(2).integers(0, 1150, (24, 2)).tolist()]


@pytest.fixture
def legs_asked(monkeypatch):
    asked, table = [], Engine.table
    monkeypatch.setattr(Engine, "table", lambda self, a, b: asked.append(len(a) * len(b)) or table(self, a, b))
    return asked


@pytest.fixture
def builds(monkeypatch):
    built, build = [], Graph._build_in
    monkeypatch.setattr(Graph, "_build_in", lambda self, folder: built.append(folder) or build(self, folder))
    return built


def street(path, *corners):
    town = OsmMap()
    town.way((0, 0), *corners, (300, 0))
    return town.write(path)


@needs_engine
def test_only_legs_that_no_earlier_day_had_are_measured(grid, legs_asked):
    network_of(road_job(grid, SITES[:10]))
    legs_asked.clear()
    network_of(road_job(grid, SITES[2:11]))
    assert sum(legs_asked) == 10 + 9  # from and to the one new site
    legs_asked.clear()
    network_of(road_job(grid, SITES[9::-1]))
    assert legs_asked == []


@needs_engine
@pytest.mark.parametrize("kept", [12, 100])
def test_earlier_days_never_change_a_days_legs(grid, monkeypatch, kept):
    whole, random = network_of(road_job(grid, SITES)), np.random.default_rng(3)
    monkeypatch.setattr(survey, "KEPT_POINTS", kept)
    for file in cache.cache_folder("out").glob("legs-*"):
        file.write_bytes(file.read_bytes()[:500])  # a damaged file is measured again
    for size in random.integers(1, 20, 15):
        due = random.integers(0, 24, size).tolist()
        network, rows = network_of(road_job(grid, [SITES[n] for n in due])), [*due, 24, 25]
        np.testing.assert_array_equal(network.km, whole.km[np.ix_(rows, rows)])
        np.testing.assert_array_equal(network.snap_m, whole.snap_m[rows])


@needs_engine
def test_a_graph_is_built_once_for_each_content(tmp_path, builds):
    file, ends = street(tmp_path / "town.osm"), ((0, 0), (300, 0))
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda _: there_and_back_m(file, *ends)[0], range(4))) == about([300] * 4)
    assert there_and_back_m(shutil.copy(file, tmp_path / "moved.osm"), *ends)[0] == about(300)
    assert len(builds) == 1
    assert there_and_back_m(street(file, (0, 400)), *ends)[0] == about(900)


@needs_engine
def test_a_graph_that_lost_a_file_is_built_again_and_long_unused_ones_go(tmp_path, builds):
    file, stale = street(tmp_path / "town.osm", (150, 1)), cache.cache_folder("out") / "graph-of-last-year"
    there_and_back_m(file, (0, 0), (100, 0))
    (builds[0] / "roads.osrm.hsgr").unlink()
    embedded._load.cache_clear()  # as in the next run
    stale.mkdir()
    os.utime(stale, (0, 0))
    assert there_and_back_m(file, (0, 0), (200, 0))[0] == about(200)
    assert len(builds) == 2
    assert not stale.exists()


@needs_engine
@pytest.mark.slow
def test_processes_share_a_cache(grid, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    jobs = [road_job(grid, SITES[first : first + 12]) for first in range(9)]
    with ProcessPoolExecutor(3, multiprocessing.get_context("spawn")) as pool:
        for job, travel in zip(jobs, pool.map(measure_travel, jobs), strict=True):
            np.testing.assert_array_equal(travel["truck"].km, network_of(job).km)


@needs_engine
def test_checking_a_job_writes_nothing(grid, tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "user_cache_path", lambda name: tmp_path)
    require_travel(road_job(grid, SITES))
    assert list(tmp_path.iterdir()) == []


def test_without_a_writable_home_the_cache_is_in_the_output(tmp_path, monkeypatch):
    (tmp_path / "home").touch()
    monkeypatch.setattr(cache, "user_cache_path", lambda name: tmp_path / "home")
    assert cache.cache_folder(str(tmp_path / "out")) == tmp_path / "out" / ".cache" / "roads"


def test_the_digest_follows_all_that_decides_travel_and_nothing_else(grid, tmp_path):
    def digest(roads=grid, sites=SITES[:1], vehicle=None, **keys):
        return travel_digest(road_job({"roads": str(roads), **keys}, sites, [truck(**vehicle or {})]))

    assert digest() == digest(shutil.copy(grid, tmp_path / "copy.osm"), vehicle={"fixed_cost": 1}, detour=2)
    others = [
        digest(street(tmp_path / "other.osm")),
        digest(max_snap_m=10),
        digest(vehicle={"height_m": 4}),
        digest(sites=[bin_at(1, 1)]),
        digest(sites=[bin_at(1, 1, kerbside=True)]),
    ]
    assert len({digest(), *others}) == 6


@pytest.mark.parametrize(("python", "mend"), [((3, 11), r"Python 3\.12 or later"), ((3, 12), "extra: install")])
def test_without_the_engine_the_error_says_what_to_do(grid, monkeypatch, python, mend):
    job = road_job(grid, SITES)
    with monkeypatch.context() as patch:
        patch.setattr(embedded, "find_spec", lambda name: None)
        patch.setattr(sys, "version_info", python)
        with pytest.raises(InputError, match=mend):
            require_travel(job)
