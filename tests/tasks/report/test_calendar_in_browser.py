import pytest

from tests.tasks.calendar.village import Village, day

pytestmark = pytest.mark.slow


def test_the_page_shows_load_trucks_a_days_lifts_and_each_sites_days(tmp_path, open_page):
    sites = [
        {"site_id": "<b>", "fill_t_per_day": 0.1, "capacity_t": 0.35},
        {"site_id": "far", "fill_t_per_day": 0.2, "district": "north"},
    ]
    village = Village(tmp_path, sites)
    village.publish(lifts_file=village.lifts_file(**{"<b>": [0, 3], "far": [0]}))
    page = open_page(village.out / f"reports/calendar-{day(0)}.html")

    assert page.evaluate("Chart.getChart('load-chart').data.datasets[0].data") == pytest.approx(
        [1.8, 0, 0, 0.3, 0, 0, 0]
    )
    assert page.evaluate("Chart.getChart('trucks-chart').data.datasets[0].data") == [2, 0, 0, 1, 0, 0, 0]
    assert page.inner_text("#total-trucks") == "2"
    assert "<b>\tthe given days leave it for 4 days" in page.inner_text("#shortfalls")
    assert [page.locator(f"#sites {marks}").count() for marks in ("i", "i.over")] == [3, 1]
    page.select_option("#day", label="Thu 5 Mar")
    assert page.inner_text("#trucks tbody").split() == ["centre", "·", "truck-1", "1", "0.3"]
    page.fill("#find", "FA")
    assert page.inner_text("#sites tbody").split() == ["far", "0.200", "–", "1"]
