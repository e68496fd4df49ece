"""All the rules of shifts and sites in one district, from the files to the driver's sheet."""

import html
import re
from itertools import product

import geopandas as gpd
import pandas as pd
import pytest

DATE = "2020-03-02"
# One straight road. A km takes a minute.
KM = {"yard": 0, "school": 10, "shop": 20, "tip": 30, "shed": 35, "clinic": -20, "kiosk": -21, "farm": 90}
SITES = """site_id,service_min,open,close,priority
school,30,05:00|08:10,05:30|08:20,
shop,40,,,
clinic,50,,06:30,2
kiosk,50,,06:30,-1
farm,0,,,
"""
CONFIG = """
timezone = "UTC"
sites.path = "sites.csv"
tonnages = { path = "tonnages.csv", unit = "t" }
travel.matrix = "km.csv"
energy = { fuel_price_per_l = 0, carbon_price_per_t = 0 }
depots = [{ id = "yard", lon = 5.0, lat = 52 }, { id = "shed", lon = 5.35, lat = 52 }]
stations = [{ id = "tip", lon = 5.3, lat = 52 }]
[[vehicles]]
id = "press"
depot = "yard"
end_depot = "shed"
capacity_t = 10
fixed_cost = 100
cost_per_km = 1
cost_per_h = 60
latest_start = "09:00"
shift_h = 2
overtime = { hours = 0.5, cost_per_h = 120 }
max_km = 80
count = 2
min_count = 2
break = { minutes = 15, earliest = "09:00", latest = "09:40", at = ["tip"] }
[[vehicles]]
id = "cart"
depot = "yard"
capacity_t = 1
min_count = 1
max_km = 5
"""


@pytest.fixture
def folder(tmp_path):
    header, *rows = SITES.splitlines()
    names = [row.partition(",")[0] for row in rows]
    placed = [f"{row},{5 + KM[name] / 100},52" for row, name in zip(rows, names, strict=True)]
    legs = [f"{a},{b},{abs(KM[a] - KM[b])},{abs(KM[a] - KM[b])}" for a, b in product(KM, KM)]
    files = {
        "sites.csv": [f"{header},lon,lat", *placed],
        "tonnages.csv": ["date,site_id,tonnes", *(f"{DATE},{name},1" for name in names)],
        "km.csv": ["from_id,to_id,km,minutes", *legs],
        "wasteroute.toml": [CONFIG],
    }
    for name, lines in files.items():
        (tmp_path / name).write_text("\n".join(lines))
    return tmp_path


def test_all_rules_at_once(prefect, folder, command):
    """One truck goes west for the clinic: 75 km in 125 min. The other leaves at 08:00 and rests at the tip: 35 km."""

    def table(name):
        return pd.read_parquet(folder / "out" / name)

    result = command("run", folder, "--date", DATE)
    assert result.returncode == 3
    assert result.stderr.count("min_count is not met in city: 0 trucks of type cart") == 1
    assert table("unserved").set_index("site_id").reason.to_dict() == {
        "farm": "out of reach within a shift",
        "kiosk": "fleet full: sites of a higher priority come first",
    }
    shifts = table("shifts").sort_values("departure")
    assert shifts.departure.dt.strftime("%H:%M").tolist() == ["06:00", "08:00"]
    assert shifts.end_depot_id.tolist() == ["shed", "shed"]
    assert (shifts.overtime_h * 60).tolist() == pytest.approx([5, 0])
    assert shifts.total_cost.tolist() == pytest.approx([100 + 75 + 125 + 10, 100 + 35 + 120])
    assert table("stops").query("kind == 'break'").location_id.tolist() == ["tip"]
    lines = gpd.read_file(folder / f"out/gpkg/{DATE}.gpkg", layer="trips").geometry
    assert [line.coords[-1] for line in lines] == [(5.35, 52)] * 2

    sites, press = table("sites").set_index("site_id"), table("vehicle_types").set_index("vehicle_type").loc["press"]
    assert (sites.open["school"], sites.priority["clinic"], sites.priority["shop"]) == ("05:00:00|08:10:00", 2, 0)
    keys = ["end_depot_id", "latest_start", "max_overtime_h", "overtime_cost_per_h", "max_km", "min_count", "break_at"]
    assert press[keys].tolist() == ["shed", "09:00:00", 0.5, 120, 80, 2, "tip"]

    page = (folder / f"out/reports/{DATE}/drivers.html").read_text("utf-8")
    sheets = " ".join(html.unescape(re.sub(r"<.*?>", "", page)).split())
    for words in (
        "08:00 Leave depot yard",
        "08:10 school open 05:00 to 05:30, 08:10 to 08:20",
        "06:20 clinic priority 2 open until 06:30",
        "5 min of overtime · ends at depot shed",
        "10:00 End at depot shed",
    ):
        assert words in sheets
    tracks = "".join(file.read_text("utf-8") for file in folder.glob(f"out/reports/{DATE}/*.gpx"))
    assert "1.00 t, open until 06:30, priority 2</desc>" in tracks

    own = command("evaluate", folder, "--date", DATE, "--routes", folder / f"out/stops/{DATE}.parquet")
    assert "the plan costs the same" in own.stdout
    assert table("breaches").rule.tolist() == ["min_count"]
