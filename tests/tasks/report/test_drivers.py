import datetime as dt
import html
import re

import gpxpy
import pandas as pd
import pytest

from tasks.report import write_day_reports
from tests.builders import DAY, truck
from tests.tasks.publish.town import TIP, YARD, publish, town_config
from tests.tasks.report.harbour import AWKWARD_TEXTS, harbour_config, publish_harbour, publish_named


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    output = tmp_path_factory.mktemp("out")
    config = harbour_config(output)
    publish_harbour(config)
    write_day_reports(config, DAY)
    return output / f"reports/{DAY}"


def stop_rows(sheet):
    """The text of each stop's cells."""
    rows = re.findall(r'<tr class="(?:depot|site|station|break)">(.*?)</tr>', sheet.read_text("utf-8"), re.DOTALL)
    cells = [re.findall(r"<td.*?>(.*?)</td>", row, re.DOTALL) for row in rows]
    return [[" ".join(html.unescape(re.sub(r"<.*?>", "", cell)).split()) for cell in row] for row in cells]


def test_a_sheet_lists_the_day_in_order_with_tips_break_and_estimates(folder):
    rows = stop_rows(folder / "a-b_truck-1.html")
    assert [row[0] for row in rows] == ["", "1", "2", "3", "4", "5", "6"]
    assert rows[0][1:3] == ["06:00", "Leave depot yard"]  # 05:00 in UTC
    assert rows[1][1:3] == ["07:00", "Break until 07:30 at Quay arrive 06:29, then wait"]
    assert rows[2][1] == "07:30"
    assert [row[2:5] for row in rows[2:]] == [
        ["Quay a/b-0", "≈ 4.00", "≈ 4.00"],
        ["Tip ≈ 4.00 t at tip", "", ""],
        ["Quay a/b-1", "5.00", "5.00"],
        ["Tip 5.00 t at tip", "", ""],
        ["Back at depot yard", "", ""],
    ]


def test_one_file_holds_every_trucks_sheet(folder):
    sheets = [folder / f"{name}.html" for name in ("01_truck-1", "01_truck-2", "a-b_truck-1")]
    assert stop_rows(folder / "drivers.html") == [row for sheet in sheets for row in stop_rows(sheet)]


def test_a_sheet_says_whose_it_is_and_when_it_was_issued(folder):
    sheets = (folder / "drivers.html").read_text("utf-8")
    assert re.findall("<h1>(.*)</h1>", sheets) == ["01 · truck-1", "truck-2", "a/b · truck-1"]
    issued = pd.read_parquet(folder.parents[1] / "runs")["planned_at"][0].tz_convert("Europe/Amsterdam")
    assert re.findall("Issued (.*?)<", sheets) == [f"{issued.day} {issued:%b %Y, %H:%M}"] * 3
    assert "NEW" not in sheets


def test_a_night_shift_keeps_to_the_local_clock_when_it_changes(tmp_path):
    config, eve = town_config(tmp_path, vehicles=[truck(shift_start="22:00")]), dt.date(2026, 3, 28)
    publish(config, "run-1", {"01": (1.0,)}, date=eve, open=dt.time(3, 30), close=dt.time(4))
    write_day_reports(config, eve)
    leave, lift, *_ = stop_rows(tmp_path / f"reports/{eve}/01_truck-1.html")
    assert (leave[1], lift[1]) == ("22:00", "03:30 +1")
    assert re.fullmatch(r"01-0 arrive 22:\d\d, then wait", lift[2])


def test_gpx_has_the_stops_as_waypoints_and_route_and_a_segment_per_trip(folder):
    gpx = gpxpy.parse((folder / "a-b_truck-1.gpx").read_text("utf-8"))
    route, (first, second) = gpx.routes[0].points, gpx.tracks[0].segments
    path = [YARD, (4.9, 52.38), TIP, (4.91, 52.38), TIP, YARD]
    assert [(point.longitude, point.latitude) for point in route] == path
    assert [(point.longitude, point.latitude) for point in first.points + second.points[1:]] == path
    assert route[0].time == dt.datetime(2026, 3, 2, 5, tzinfo=dt.UTC)
    assert route[1].description.endswith("4.00 t (estimated)")
    assert [point.type for point in gpx.waypoints].count("break") == 1


@pytest.mark.parametrize("text", AWKWARD_TEXTS)
def test_names_stay_text_on_a_sheet_and_in_gpx(tmp_path, text):
    write_day_reports(publish_named(tmp_path, text), DAY)
    (file,) = tmp_path.glob("reports/*/*.gpx")
    site = gpxpy.parse(file.read_text("utf-8")).waypoints[1]
    assert (site.name, site.comment) == (f"1. {text}", f"{text}-0")
    rows = stop_rows(file.with_suffix(".html"))
    assert (rows[1][2], rows[3][2]) == (f"{text} {text}-0", f"{text} {text}-1 {text}")


def test_a_control_character_does_not_break_the_gpx(tmp_path):
    write_day_reports(publish_named(tmp_path, "a\x01b"), DAY)
    (file,) = tmp_path.glob("reports/*/*.gpx")
    assert gpxpy.parse(file.read_text("utf-8")).waypoints[1].name == "1. a\ufffdb"
