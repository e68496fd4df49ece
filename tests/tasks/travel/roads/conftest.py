import pytest

from tasks.travel.roads import cache
from tests.tasks.travel.roads.maps import grid_map


@pytest.fixture(scope="session")
def road_cache(tmp_path_factory):
    return tmp_path_factory.mktemp("cache")


@pytest.fixture(autouse=True)
def _shared_graphs_but_no_legs(road_cache, monkeypatch):
    monkeypatch.setattr(cache, "user_cache_path", lambda name: road_cache)
    for file in road_cache.glob("roads/legs-*"):
        file.unlink()


@pytest.fixture(scope="session")
def grid(tmp_path_factory):
    return grid_map().write(tmp_path_factory.mktemp("maps") / "grid.osm")
