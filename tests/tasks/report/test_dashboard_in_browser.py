import pandas as pd
import pytest

from tasks.report import write_dashboard, write_day_reports
from tests.builders import DAY
from tests.tasks.publish.town import days_later, publish, town_config

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def output(tmp_path_factory):
    """Monday and Sunday of one week, and the Monday two weeks on."""
    output = tmp_path_factory.mktemp("out")
    config = town_config(output)
    for days in (0, 6, 14):
        publish(config, "run-1", {"01": (1.0, 2.0 + days / 2), "Süd": (8.0,)}, date=days_later(days))
    write_day_reports(config, DAY)
    write_dashboard(config)
    return output


def series(page, chart):
    return page.evaluate(f"Chart.getChart('{chart}-chart').data.datasets[0].data")


def test_totals_and_trends_equal_the_parquet(open_page, output):
    page, costs = open_page(output / "reports/index.html"), pd.read_parquet(output / "costs")
    assert page.inner_text("#total-cost") == f"{costs['total_cost'].sum():,.0f}"
    assert page.inner_text("#total-unit-cost") == f"{costs['total_cost'].sum() / costs['tonnes'].sum():,.2f}"
    assert series(page, "tonnes") == [11, *[None] * 5, 14, *[None] * 7, 18]
    page.select_option("#step", "week")
    assert series(page, "tonnes") == [25, None, 18]
    assert series(page, "unit-cost")[0] == pytest.approx(costs["total_cost"][:4].sum() / 25)
    page.select_option("#district", "01")
    assert series(page, "tonnes") == [9, None, 10]
    page.select_option("#period", "Last 7 days")
    assert page.inner_text("#total-tonnes") == "10"


def test_districts_are_ranked_by_the_chosen_column(open_page, output):
    page = open_page(output / "reports/index.html")
    ranked = page.locator("#districts tbody button")
    assert ranked.all_inner_texts() == ["01", "Süd"]
    page.click("#districts th button:text-is('Tonnes')")
    assert ranked.all_inner_texts() == ["Süd", "01"]


def test_the_calendar_opens_a_days_report(open_page, output):
    page = open_page(output / "reports/index.html")
    page.click(".month a")
    assert page.inner_text("h1") == "Monday 2 March 2026"


def test_the_issued_plan_stands_beside_the_one_made_in_hindsight(open_page, output, tmp_path):
    assert open_page(output / "reports/index.html").is_hidden("#hindsight")
    config = town_config(tmp_path)
    publish(config, "night", {"01": (1.0, 2.0, 3.0), "Süd": (4.0,)}, estimated=True)
    publish(config, "weighed", {"01": (5.0,), "Süd": (6.0,)})
    write_dashboard(config)
    page = open_page(tmp_path / "reports/index.html")
    issued, hindsight = (pd.read_parquet(tmp_path / name)["total_cost"].sum() for name in ("history/costs", "costs"))
    cells = page.locator("#hindsight tbody td").all_inner_texts()
    assert (cells[:4], cells[6:9]) == ([str(DAY), "4", "≈ 10.0", "3"], ["2", "11.0", "2"])
    assert cells[-1] == f"{100 * (issued / hindsight - 1):+.1f}"
    page.select_option("#district", "Süd")
    assert page.locator("#hindsight tbody td").all_inner_texts()[2] == "≈ 4.0"


def test_two_currencies_are_not_added_up(open_page, tmp_path):
    publish(town_config(tmp_path, currency="BGN"), "run-1", {"01": (1.0,)})
    publish(config := town_config(tmp_path, currency="EUR"), "run-2", {"01": (2.0,)}, date=days_later(1))
    write_dashboard(config)
    page = open_page(tmp_path / "reports/index.html")
    assert (page.input_value("#currency"), page.inner_text("#total-tonnes")) == ("EUR", "2")
