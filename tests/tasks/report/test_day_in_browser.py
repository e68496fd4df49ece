import io
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

import pandas as pd
import pytest
from PIL import Image

from tasks.model.plan import Plan
from tasks.publish import publish_day
from tasks.report import write_dashboard, write_day_reports
from tests.builders import DAY, truck
from tests.tasks.publish.town import publish, town_config, town_day
from tests.tasks.report.harbour import AWKWARD_TEXTS, harbour_config, publish_harbour, publish_named

pytestmark = pytest.mark.slow

PAGE = f"reports/{DAY}.html"
FIRST_TRUCKS_COLOUR = (0x1F, 0x77, 0xB4)


@pytest.fixture(scope="module")
def output(tmp_path_factory):
    output = tmp_path_factory.mktemp("out")
    config = harbour_config(output)
    publish_harbour(config)
    write_day_reports(config, DAY)
    write_dashboard(config)
    return output


def assert_totals(page, rows):
    assert page.inner_text("#total-km") == f"{rows['km'].sum():,.0f}"
    assert page.inner_text("#total-tonnes").removeprefix("≈ ") == f"{rows['tonnes'].sum():,.1f}"
    parts = ("fixed_cost", "fuel_cost", "carbon_cost", "time_cost", "total_cost")
    assert page.locator("#cost-parts td:nth-child(2)").all_inner_texts() == [f"{rows[p].sum():,.2f}" for p in parts]


def map_colours(page):
    picture = Image.open(io.BytesIO(page.locator("#map").screenshot())).convert("RGB")
    return {colour for _, colour in picture.getcolors(picture.width * picture.height)}


def click_on_map(page, lon, lat):
    page.locator("#map").click(position=page.evaluate("at => routeMap.map.latLngToContainerPoint(at)", [lat, lon]))
    return page.locator(".leaflet-popup-content").last.inner_text()


def test_totals_equal_the_parquet_under_every_filter(open_page, output):
    page = open_page(output / PAGE)
    costs, shifts, trips = (pd.read_parquet(output / name) for name in ("costs", "shifts", "trips"))
    assert_totals(page, costs)
    assert page.inner_text("#districts tfoot td:nth-child(2)") == f"{costs['total_cost'].sum():,.2f}"
    assert page.inner_text("#total-tonnes").startswith("≈")
    page.select_option("#district", "01")
    assert_totals(page, costs.query("district == '01'"))
    assert page.inner_text("#total-tonnes") == "6.0"
    assert page.locator("#truck option").all_inner_texts() == ["All", "01 · truck-1", "01 · truck-2"]
    page.select_option("#truck", label="01 · truck-1")
    assert_totals(page, shifts.query("district == '01' and vehicle_id == 'truck-1'"))
    page.select_option("#trip", "2")
    assert_totals(page, trips.query("district == '01' and vehicle_id == 'truck-1' and trip == 2"))
    page.click("#show-all")
    assert_totals(page, costs)


def test_the_map_draws_the_chosen_trucks_and_tells_of_a_stop(open_page, output):
    page = open_page(output / PAGE)
    assert FIRST_TRUCKS_COLOUR in map_colours(page)
    page.click("#districts button:text-is('a/b')")
    assert FIRST_TRUCKS_COLOUR not in map_colours(page)
    details = click_on_map(page, 4.9, 52.38)
    for fact in ("Quay", "a/b-0", "07:30", "≈ 4.00 t (estimated)"):
        assert fact in details
    page.select_option("#district", "中山區")
    assert "fleet full" in click_on_map(page, 4.9, 52.38)


def test_the_timeline_and_the_load_follow_the_stops(open_page, output):
    page = open_page(output / PAGE)
    page.click("#loads article:last-child button")
    stops = pd.read_parquet(output / "stops").query("district == 'a/b'")
    assert page.locator("#stops tbody tr").count() == len(stops)

    bars = page.evaluate("Chart.getChart(document.querySelector('#timeline canvas')).data.datasets[0].data")
    edges = [minute for bar in bars for minute in bar["x"]]
    assert (edges[0], edges[-1]) == (0, 480)
    assert edges[1:-1:2] == pytest.approx(edges[2::2], abs=0.05)
    assert {"x": pytest.approx([60, 90], abs=0.02), "y": "truck-2"} in bars  # the break

    page.locator("#loads canvas").scroll_into_view_if_needed()
    chart = "Chart.getChart(document.querySelector('#loads canvas'))"
    page.wait_for_function(f"!!{chart}")
    loads = page.evaluate(f"{chart}.data.datasets.flatMap(set => set.data).filter(p => p.stop).map(p => [p.x, p.y])")
    assert [km for km, _ in loads] == pytest.approx(list(stops["leg_km"].cumsum()), abs=1e-3)
    assert [load_t for _, load_t in loads] == list(stops["load_t"])


def test_trouble_comes_first_and_every_link_leads_to_a_file(open_page, output):
    page = open_page(output / PAGE)
    tops = [page.locator(f"#{name}").bounding_box()["y"] for name in ("unserved", "rejects", "totals", "map")]
    assert tops == sorted(tops)
    links = page.eval_on_selector_all("header a, #loads a", "links => links.map(link => link.href)")
    assert len(links) == 3 + 2 * 3
    assert all(Path(url2pathname(urlparse(link).path)).is_file() for link in links)


@pytest.mark.parametrize("name", [PAGE, "reports/index.html", f"reports/{DAY}/drivers.html"])
def test_a_phone_need_not_scroll_sideways(open_page, output, name):
    assert open_page(output / name, width=360).evaluate("document.documentElement.scrollWidth") == 360


def test_each_sheet_prints_on_a_page_of_its_own(open_page, output):
    assert b"/Count 3" in open_page(output / f"reports/{DAY}/drivers.html").pdf()


def test_a_day_without_routes_still_opens(open_page, tmp_path):
    config = town_config(tmp_path)
    day = town_day(config)
    publish_day(config, day, [Plan.failed(job, "out of memory") for job in day.jobs], "run-1")
    write_day_reports(config, DAY)
    page = open_page(tmp_path / PAGE)
    assert page.inner_text("#total-trucks") == "0"
    assert "NaN" not in page.inner_text("body")


def test_tiles_are_asked_for_once_the_user_names_them(browser, tmp_path):
    report = {"tiles_url": "tiles/{z}/{x}/{y}.png", "tiles_attribution": "© <b>Town</b>"}
    config = harbour_config(tmp_path, report=report)
    publish_harbour(config)
    write_day_reports(config, DAY)
    page = browser.new_page(offline=True)
    with page.expect_request(lambda request: "/reports/tiles/" in request.url):
        page.goto((tmp_path / PAGE).as_uri())
    assert "© <b>Town</b>" in page.inner_text(".leaflet-control-attribution")


@pytest.mark.parametrize("text", [text for text in AWKWARD_TEXTS if "<" in text])
def test_names_stay_text(open_page, tmp_path, text):
    config = publish_named(tmp_path, text)
    write_day_reports(config, DAY)
    write_dashboard(config)
    day, dashboard = open_page(tmp_path / PAGE), open_page(tmp_path / "reports/index.html")
    day.select_option("#district", text)
    day.hover("#map .station")
    assert day.inner_text(".leaflet-tooltip") == f"Tipping station {text}"
    day.click("#stops .site button")
    assert day.inner_text(".leaflet-popup strong") == text
    assert day.locator("#rejects td").all_inner_texts() == [text, "2", text, text]
    assert text in dashboard.locator("#districts button").all_inner_texts()
    for page in (day, dashboard):
        assert page.evaluate("window.ran") is None
        assert page.locator("img, r").count() == 0


def test_pointing_at_a_chart_explains_it_and_a_click_on_a_shift_chooses_its_truck(open_page, output):
    page = open_page(output / PAGE)
    page.hover("#loads canvas")
    page.wait_for_function("!!Chart.getChart(document.querySelector('#loads canvas'))")
    page.hover("#loads canvas", position={"x": 150, "y": 40})
    page.wait_for_function(
        "Chart.getChart(document.querySelector('#loads canvas')).tooltip.body?.[0].lines[0].endsWith('on board')"
    )
    timeline = "Chart.getChart(document.querySelector('#timeline canvas'))"
    last_bar = page.evaluate(f"{timeline}.getDatasetMeta(0).data.at(-1).getCenterPoint()")
    page.hover("#timeline canvas", position=last_bar)
    page.wait_for_function(f"{timeline}.tooltip.title?.[0] === 'a/b · truck-1'")
    page.click("#timeline canvas", position=last_bar)
    page.wait_for_selector("#stops")
    assert page.inner_text("#truck :checked") == "a/b · truck-1"


def test_overtime_shows_on_the_days_page_and_the_dashboard(open_page, tmp_path):
    config = town_config(tmp_path, vehicles=[truck(shift_h=0.5, overtime={"hours": 2})])
    publish(config, "run-1", {"01": (1.0,)})
    write_day_reports(config, DAY)
    write_dashboard(config)
    (shift,) = pd.read_parquet(tmp_path / "shifts").itertuples()
    page = open_page(tmp_path / PAGE)
    assert f"{60 * (shift.hours - 0.5):.0f} min of overtime" in page.inner_text("#totals")
    assert "Overtime" in page.inner_text("#timeline-legend")
    assert f"{shift.hours - 0.5:.1f} h of overtime" in open_page(tmp_path / "reports/index.html").inner_text("#totals")
