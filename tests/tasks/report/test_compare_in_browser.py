from pathlib import Path

import pytest

import wasteroute
from tests.town import MONDAY, TUESDAY

pytestmark = pytest.mark.slow

MARKUP = "<img src=x onerror=alert(1)>"
VIEWS = "sides.map(({routes}) => [routes.map.getZoom(), routes.map.getCenter().lat.toFixed(3)])"


def test_the_page_shows_each_config_and_its_maps_move_together(prefect, town, open_page):
    pooled, short = town.folder / "pooled.toml", town.folder / "short.toml"
    pooled.write_text(f'base = "."\n[[pools]]\nid = "{MARKUP}"')
    short.write_text(f'base = "."\ntonnages.path = "tonnages/{MONDAY}.csv"')
    result = wasteroute.compare(town.folder, [pooled, short], MONDAY, TUESDAY, repeats=2)
    page = open_page(Path(result.page))
    assert page.locator(".verdict").all_inner_texts() == ["cheaper", "serves less"]
    assert page.locator(".sentence").all_inner_texts() == list(result.verdicts.values())
    assert page.locator(".variant").last.locator("dd.better").count() == 0
    assert MARKUP in page.locator(".changes").first.inner_text()
    assert page.locator("img").count() == 0
    costs = [f"{cost:,.0f} EUR" for cost in result.totals.total_cost]
    assert page.locator("#sums .strong .number").all_inner_texts() == costs

    page.select_option("#day", str(TUESDAY))
    captions = page.locator(".map-card small").all_inner_texts()
    assert [caption[:7] for caption in captions] == ["2 truck", "1 truck", "No plan"]
    page.evaluate("void sides[1].routes.map.setView([52.4, 4.9], 15, {animate: false})")
    assert page.evaluate(VIEWS) == [[15, "52.400"]] * 3
