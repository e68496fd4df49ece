import pytest

from tests.files import City


@pytest.fixture
def city(tmp_path, monkeypatch):
    monkeypatch.setattr("tasks.ingest.tonnages.cache.cache_folder", lambda: tmp_path / "cache")
    return City(tmp_path / "city [2026]")
