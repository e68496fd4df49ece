"""A split electric truck that passes a charger, tips its glass, and takes the paper on to another station."""

import html
import re
from dataclasses import replace
from pathlib import Path

import duckdb
import pytest

from tasks.cost import cost_solution
from tasks.model.plan import Route, Solution, Visit
from tasks.publish import publish_day, read_day, refresh_views
from tasks.report import write_dashboard, write_day_reports
from tasks.travel import measure_travel
from tests.builders import DAY, electric, station
from tests.tasks.publish.town import town_config, town_day

STATIONS = [
    station("plug", 4.88, 52.36, streams=[], charger_kw=10, tipping_min=1),
    station("kiln", 4.86, 52.38, streams=["glass"], charger_kw=20, tipping_min=10),
    station("mill", 4.81, 52.31, streams=["<i>paper"], tipping_min=10),
]


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    vehicle = electric(12, "split", compartments={"glass": 4, "<i>paper": 6})
    config = town_config(tmp_path_factory.mktemp("town"), vehicles=[vehicle], stations=STATIONS)
    day = town_day(config, {"north": (3.0, 2.0, 1.0, 2.5)}, work_min=20)
    sites = (replace(site, stream=("glass", "<i>paper")[n % 2]) for n, site in enumerate(day.jobs[0].sites))
    job = replace(day.jobs[0], stream="glass+<i>paper", sites=tuple(sites))
    route = Route(job.vehicles[0], tuple(Visit(n, job.places[n].tonnes) for n in (0, 1, 4, 2, 3, 5, 6)))
    plan = cost_solution(job, measure_travel(job), Solution((route,)))
    publish_day(config, replace(day, jobs=(job,)), [plan], "run")
    write_day_reports(config, DAY)
    write_dashboard(config)
    return config


def reports(config):
    return Path(config.output, "reports")


def test_the_sheet_says_where_to_charge_and_which_stream_to_tip(town):
    page = (reports(town) / f"{DAY}/drivers.html").read_text("utf-8")
    text = " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page.partition("<article")[2])).split())
    plug = read_day(town, "stops", DAY).to_pylist()[3]
    until = f"{plug['departure'].astimezone(town.zone):%H:%M}"
    assert plug["charge_min"] > 1
    assert f"Charge at plug Do not tip here. Plug in on arrival and charge until {until}" in text
    assert "holds 4.0 t of glass, 6.0 t of <i>paper, 10.0 t together" in text
    assert re.search(
        r"Tip 4.00 t of glass at kiln .* Keep on board: 4.50 t of <i>paper.*Tip 4.50 t of <i>paper at mill", text
    )
    (track,) = (reports(town) / str(DAY)).glob("*.gpx")
    assert all(part in track.read_text("utf-8") for part in ("Charge at plug", f"charge until {until}", "tip glass"))


def test_kwh_reach_the_views_and_a_load_counts_once_in_the_load_factor(town):
    refresh_views(town)
    (kwh,) = read_day(town, "costs", DAY)["kwh"].to_pylist()
    with duckdb.connect(f"{town.output}/wasteroute.duckdb", read_only=True) as database:
        assert database.sql("SELECT kwh, load_factor FROM by_day").fetchall()[0] == pytest.approx((kwh, 0.85))
    assert kwh > 12


@pytest.mark.slow
def test_the_pages_draw_the_charge_the_compartments_and_the_electricity(town, open_page):
    stops, page = read_day(town, "stops", DAY), open_page(reports(town) / f"{DAY}.html")
    page.locator("#on-board").scroll_into_view_if_needed()
    drawn = "[...document.querySelectorAll('#on-board canvas')].map((canvas) => Chart.getChart(canvas))"
    page.wait_for_function(f"{drawn}.every(Boolean)")
    charge, loads = page.evaluate(
        f"{drawn}.map((chart) => chart.data.datasets.map((line) => line.data.map((p) => p.y)))"
    )
    assert charge[0][1::2] == pytest.approx(stops["charge_kwh"].to_pylist(), abs=1e-3)
    assert loads == [[0, 3, 3, 3, 4, 4, 0, 0, 0], [0, 0, 2, 2, 2, 4.5, 4.5, 0, 0], [4, 4], [6, 6]]
    assert "Charging only" in page.inner_text("#timeline-legend")
    total = f"{sum(stops['kwh'].to_pylist()):.0f}"
    assert open_page(reports(town) / "index.html").inner_text("#kwh-unit") == f"kWh a day, {total} in all"
