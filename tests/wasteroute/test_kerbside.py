"""Kerbside rounds from the command line to the sheets, on the example town and on a real map."""

import os
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pytest
from shapely import LineString, Point

import wasteroute
from data import LAST_WEIGHED_DAY
from tests.tasks.travel.roads.maps import HESSE, facility, grid_map, length_m, needs_engine

# A folder of OpenStreetMap extracts. The smallest is planned.
EXTRACTS = sorted(Path(os.environ.get("WASTEROUTE_TEST_EXTRACTS", "none")).glob("*.osm.pbf"), key=os.path.getsize)


def test_the_example_town_is_planned_and_evaluate_finds_the_same_directions(prefect, command, tmp_path):
    ran = command("demo", tmp_path, "--kerbside", "--seconds", 0.2)
    assert (ran.returncode, "warning" in ran.stderr) == (0, False), ran.stderr
    assert "14.9 km of street are lifted" in ran.stdout
    stops, (planned,) = pd.read_parquet(tmp_path / "out/stops"), pd.read_parquet(tmp_path / "out/costs").itertuples()
    tickets = pd.read_csv(tmp_path / "tickets.csv").query(f"date == '{LAST_WEIGHED_DAY}'")
    assert (planned.sites, planned.tonnes) == (99, pytest.approx(tickets["net_kg"].sum() / 1000))
    assert stops["reversed"].any()
    stops.drop(columns="reversed").to_parquet(tmp_path / "order.parquet")
    ran = command("evaluate", tmp_path, "--date", LAST_WEIGHED_DAY, "--routes", tmp_path / "order.parquet")
    assert ran.returncode == 0, ran.stdout
    (evaluated,) = pd.read_parquet(tmp_path / "out/evaluations").itertuples()
    assert planned.total_cost * 0.995 < evaluated.total_cost < planned.total_cost + 1e-6


def test_a_frame_of_lines_and_points():
    shapes = [LineString([(2000, 0), (1000, 0)]), Point(3000, 0)]
    columns = {"site_id": ["elm", "bin"], "tonnes": 1, "direction": ["either", "north"], "service_min": 9}
    config = {
        "travel": {"detour": 1},
        "depots": [facility("yard", 0, 0)],
        "stations": [facility("tip", 4000, 0)],
        "vehicles": [{"id": "truck", "depot": "yard", "capacity_t": 10, "cost_per_km": 1}],
    }
    plan = wasteroute.solve_district(gpd.GeoDataFrame(columns, geometry=shapes, crs=HESSE.crs), config, seconds=0.05)
    lifts = plan.stops[plan.stops["kind"] == "site"]
    assert lifts[["location_id", "reversed"]].to_numpy().tolist() == [["elm", True], ["bin", False]]
    assert plan.costs[["km", "along_km"]].iloc[0].tolist() == pytest.approx([8, 1], abs=1e-3)


@needs_engine
@pytest.mark.parametrize(("flag", "said"), [("--depot=north", "degrees east"), ("--timezone=Mars", "no time zone")])
def test_a_faulty_flag_leaves_no_config(prefect, command, tmp_path, flag, said):
    ran = command("kerbside", grid_map(2).write(tmp_path / "map.osm"), tmp_path / "city", flag)
    assert (ran.returncode, said in ran.stderr, (tmp_path / "city").exists()) == (2, True, False)


@needs_engine
@pytest.mark.slow
@pytest.mark.parametrize("is_real", [False, True], ids=["a grid", "a real extract"])
def test_all_residential_streets_of_a_map_in_one_command(prefect, command, tmp_path, is_real):
    if is_real and not EXTRACTS:
        pytest.skip("set WASTEROUTE_TEST_EXTRACTS to a folder of .osm.pbf files")
    roads = EXTRACTS[0] if is_real else grid_map().write(tmp_path / "map.osm")
    ran = command("kerbside", roads, tmp_path / "city", "--date", "2026-03-02", "--seconds", 3 if is_real else 0.2)
    assert ran.returncode in ((0, 3) if is_real else (0,)), ran.stderr
    out = tmp_path / "city/out"
    (costs,), unserved = pd.read_parquet(out / "costs").itertuples(), pd.read_parquet(out / "unserved")
    assert costs.sites + len(unserved) == len(pd.read_parquet(out / "sites"))
    assert len(unserved) < 0.05 * costs.sites
    assert unserved["reason"].str.contains("unreachable|too far").all()
    passes = gpd.read_file(out / "gpkg/2026-03-02.gpkg", layer="passes")
    km = passes.geometry.map(length_m).groupby(passes["activity"]).sum() / 1000
    assert (km["lifting"], km.sum()) == (pytest.approx(costs.along_km, rel=1e-3), pytest.approx(costs.km, rel=0.01))
    assert len(list(out.glob("reports/2026-03-02/*.gpx"))) == costs.vehicles
    assert command("kerbside", roads, tmp_path / "city").returncode == 2
