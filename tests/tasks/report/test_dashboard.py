import json
import re

from tasks.report import write_dashboard
from tests.builders import DAY
from tests.tasks.publish.town import days_later, publish, town_config
from tests.tasks.report.harbour import publish_harbour


def dashboard(config, output):
    write_dashboard(config)
    return (output / "reports/index.html").read_text("utf-8")


def day_links(page):
    return dict(re.findall(r'<a href="([\d-]+)\.html" class="(\w+)"', page))


def test_every_day_is_linked_and_marked(tmp_path):
    config = town_config(tmp_path)
    publish(config, "run-1")
    publish(config, "run-2", date=days_later(1), estimated=True)
    publish_harbour(config, days_later(400))
    marks = {"2026-03-02": "planned", "2026-03-03": "estimated", "2027-04-06": "incomplete"}
    assert day_links(dashboard(config, tmp_path)) == marks


def compared(page):
    data = json.loads(re.search(r'id="data">(.*?)</script>', page)[1])["hindsight"]
    columns, districts = data["columns"], data["labels"]["district"]
    return [(districts[d], *rest) for d, *rest in zip(*map(columns.get, ("district", "issued", "tonnes")), strict=True)]


def test_only_a_replaced_issued_plan_is_compared_with_hindsight(tmp_path):
    config = town_config(tmp_path)
    publish(config, "night", {"01": (1.0,), "late": (2.0,)}, estimated=True)
    publish(config, "weighed", {"01": (3.0,), "unforeseen": (4.0,)})
    for run_id in ("past", "corrected"):
        publish(config, run_id, date=days_later(1))
    assert compared(dashboard(config, tmp_path)) == [("01", 0, 3), ("01", 1, 1)]

    (tmp_path / f"history/costs/{DAY}.parquet").write_bytes(b"half a file")
    assert f"Not compared with hindsight: {DAY}" in dashboard(config, tmp_path)


def test_without_days_it_says_how_to_plan_one(tmp_path):
    assert "No day is published" in dashboard(town_config(tmp_path), tmp_path)


def test_a_damaged_day_is_named_and_the_others_are_shown(tmp_path):
    config = town_config(tmp_path)
    publish(config, "run-1")
    (tmp_path / "costs/2026-01-01.parquet").write_bytes(b"half a file")
    page = dashboard(config, tmp_path)
    assert "Left out: 2026-01-01" in page
    assert list(day_links(page)) == [str(DAY)]
