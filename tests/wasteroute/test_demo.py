import pandas as pd
import pytest

from schemas.errors import InputError
from tasks.settings import load_config
from wasteroute import example
from wasteroute.example import write_example


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_demo_plans_a_weighed_day_and_then_a_forecast_one(prefect, command, tmp_path):
    ran = command("demo", tmp_path / "city", "--output", tmp_path / "plans", "--algorithm", "capso", "--seconds", 0.1)
    assert ran.returncode == 0, ran.stderr
    assert "warning" not in ran.stderr
    days = pd.read_parquet(tmp_path / "plans/costs").groupby("date")
    assert days["estimated"].agg(list).tolist() == [[False] * 4, [True] * 4]
    assert days["sites"].sum().tolist() == [232, 232]
    algorithms = pd.read_parquet(tmp_path / "plans/runs").groupby("date")["algorithm"].agg(set)
    assert algorithms.tolist() == [{"capso"}, {"capso-plus"}]
    apart, pooled = pd.read_parquet(tmp_path / "plans/comparisons").itertuples()
    assert (apart.sites, pooled.sites, pooled.config) == (232, 232, "one-fleet")
    assert f"{pooled.comparison}.html" in ran.stdout


@pytest.mark.parametrize("installed", [True, False])
def test_the_streets_are_used_where_the_road_engine_is_installed(installed, tmp_path, monkeypatch):
    monkeypatch.setattr(example, "has_road_engine", lambda: installed)
    write_example(tmp_path)
    assert load_config(tmp_path).travel.roads == (str(tmp_path / "streets.fgb") if installed else None)


@pytest.mark.parametrize("name", ["wasteroute.toml", "sites.csv", "tonnages/mine.csv", "out/reports/index.html"])
def test_a_folder_with_the_users_own_files_is_refused(name, command, tmp_path):
    (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / name).write_text("mine")
    ran = command("demo", tmp_path)
    assert (ran.returncode, contents(tmp_path)) == (2, {tmp_path / name: b"mine"})
    assert name.split("/")[0] in ran.stderr


def test_an_edited_example_stays_as_it_is(tmp_path):
    write_example(tmp_path)
    (tmp_path / "sites.csv").write_text("edited")
    (tmp_path / "tonnages/week-1.csv").unlink()
    before = contents(tmp_path)
    assert "stay as they are" in write_example(tmp_path)
    assert contents(tmp_path) == before


def test_an_unfinished_copy_is_finished(tmp_path):
    write_example(tmp_path)
    whole = contents(tmp_path)
    (tmp_path / "sites.csv").unlink()
    write_example(tmp_path)
    assert contents(tmp_path) == whole


def test_a_file_is_no_folder(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="name another folder"):
        write_example(tmp_path / "file")
