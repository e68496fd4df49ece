import datetime as dt
import re
import subprocess
import sys
from pathlib import Path

import geopandas as gpd
import pandas as pd
import pytest

import wasteroute
from wasteroute.example import write_example

REPOSITORY = Path(__file__).parents[2]
SOLVE_EXAMPLE, FLOW_EXAMPLE = re.findall(r"(?s)```python\n(.*?)```", (REPOSITORY / "docs/python.md").read_text())
SITES = pd.DataFrame({"site_id": ["01", "02"], "lon": [5.01, 5.02], "lat": 52.0, "tonnes": [6, 7.5]})
CONFIG = {
    "solver": {"algorithm": "capso"},
    "depots": [{"id": "yard", "lon": 5, "lat": 52}],
    "stations": [{"id": "plant", "lon": 5, "lat": 52}],
    "vehicles": [{"id": "crane", "depot": "yard", "capacity_t": 10}],
}


def python(code):
    return subprocess.run([sys.executable, "-c", code], cwd=REPOSITORY, capture_output=True, text=True, check=True)


def test_importing_the_package_loads_nothing_heavy():
    assert (
        python("import sys, wasteroute; print({'pandas', 'numba', 'prefect'} & set(sys.modules))").stdout == "set()\n"
    )


def test_the_documented_district_is_solved_without_prefect():
    printed = python(f"{SOLVE_EXAMPLE}\nimport sys; print('prefect' in sys.modules)").stdout
    assert printed.startswith("planned ")
    assert printed.endswith("\nFalse\n")


def test_the_documented_day_is_published(prefect, tmp_path, monkeypatch, capsys):
    write_example(tmp_path / "demo")
    monkeypatch.chdir(tmp_path)
    exec(FLOW_EXAMPLE, {})
    (published,) = pd.read_parquet("demo/out/costs/2026-03-03.parquet").itertuples()
    assert capsys.readouterr().out == f"Harbour {published.vehicles} {round(published.total_cost, 2)}\n"


def test_the_tables_agree_and_the_config_can_be_overridden():
    plan = wasteroute.solve_district(SITES, CONFIG, date=pd.Timestamp("2026-03-03"), algorithm="capso-plus", seed=2)
    assert sorted(plan.trips["tonnes"]) == [6, 7.5]
    assert plan.stops["total_cost"].sum() == pytest.approx(plan.total_cost)
    assert plan.costs[["date", "district", "sites"]].to_numpy().tolist() == [[dt.date(2026, 3, 3), "city", 2]]


def test_points_in_any_crs_give_the_same_plan():
    points = gpd.GeoDataFrame(SITES, geometry=gpd.points_from_xy(SITES.lon, SITES.lat), crs=4326).to_crs(3857)
    plan = wasteroute.solve_district(points.drop(columns=["lon", "lat"]), CONFIG)
    assert plan.total_cost == pytest.approx(wasteroute.solve_district(SITES, CONFIG).total_cost)


def test_optional_columns_are_honoured_and_may_be_blank():
    sites = SITES.assign(service_min=[600, None], name=[None, "School"], vehicles=["crane", ""])
    plan = wasteroute.solve_district(sites, CONFIG)
    assert (plan.status, plan.unserved["site_id"].tolist()) == ("partial", ["01"])
    assert "School" in plan.stops["name"].tolist()


@pytest.mark.parametrize(("priority", "served"), [([1, None], "01"), ([-1, 0], "02"), (["high", "low"], "02")])
def test_priority_and_several_windows_are_honoured(priority, served):
    """Without a priority, the heavier site comes first."""
    config = CONFIG | {"vehicles": [CONFIG["vehicles"][0] | {"count": 1, "max_stops": 1}]}
    sites = SITES.assign(priority=priority, open="05:00|09:00", close=[["05:30", "10:00"]] * 2)
    plan = wasteroute.solve_district(sites, config, algorithm="capso-plus")
    (stop,) = plan.stops.query("kind == 'site'").itertuples()
    assert (stop.location_id, f"{stop.departure:%H:%M}") == (served, "09:00")


@pytest.mark.parametrize(
    ("sites", "message"),
    [
        (SITES.drop(columns="tonnes"), "no column tonnes"),
        (SITES[:0], "no rows"),
        (SITES.assign(tonnes=[1, -1]), "index 1: tonnes is -1"),
        (SITES.assign(lat=[None, 52]), "index 0: lat is blank"),
        (SITES.assign(site_id=7), "'7' 2 times"),
        (SITES.assign(district=["a", "b"]), "more than one district"),
        (SITES.assign(vehicles="crane|van"), "'van'"),
        (SITES.assign(open="09:00"), "cannot honour"),
        (SITES.assign(open="06:00|14:00", close="08:00"), "index 0: open and close must list as many times"),
        (SITES.assign(priority=[1, 1.5]), "index 1: priority is 1.5"),
    ],
)
def test_a_faulty_frame_is_explained(sites, message):
    with pytest.raises(wasteroute.InputError, match=message):
        wasteroute.solve_district(sites, CONFIG)
