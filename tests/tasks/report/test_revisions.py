"""What the sheets and the day's report say after a replan."""

import html
import re
import shutil

import pytest

from tasks.report import write_day_reports
from tests.tasks.replan.street import DAY, Street


@pytest.fixture
def street(tmp_path):
    sites = dict.fromkeys(("s10", "s11", "s12", "s20", "s21", "s30"), 1)
    return Street(tmp_path, sites).plan("s10 s11 s12 tip", "s20 s21 tip", "s30 tip")


def text_of(markup):
    return " ".join(html.unescape(re.sub(r"<style>.*?</style>|<.*?>", " ", markup, flags=re.DOTALL)).split())


def pages(street):
    """The text of the day's report before its filters, and of each file beside it."""
    write_day_reports(street.config, DAY)
    reports = street.folder / "out/reports"
    sheets = {file.stem.removeprefix("west_"): file.read_text("utf-8") for file in reports.glob(f"{DAY}/*.html")}
    day = (reports / f"{DAY}.html").read_text("utf-8").partition("<main>")[2].partition("<form")[0]
    return {name: text_of(page) for name, page in (sheets | {"day": day}).items()}


def new_sheets(texts):
    return sorted(name for name, text in texts.items() if name.startswith("truck") and "NEW" in text)


def test_only_the_sheets_that_the_last_replan_changed_are_new_and_each_says_how(street):
    before = pages(street)
    street.replan(at="06:05", move="s12=truck-2")
    texts = pages(street)
    assert new_sheets(texts) == ["truck-1", "truck-2"]
    assert "Now with truck-2: s12 (was no. 3) As before up to no. 2. Ends 12 min earlier." in texts["truck-1"]
    assert re.search(r"Added from truck-1: s12 \(no\. (\d)\).* \1 \d\d:\d\d s12 added", texts["truck-2"])
    assert texts["truck-3"].partition("End of the sheet")[0] == before["truck-3"].partition("End of the sheet")[0]
    assert "2 new sheets Asked, from 06:05: move s12=truck-2" in texts["day"]
    assert "Only the 2 new sheets" in texts["drivers"]

    street.replan(at="06:06", drop="s11")
    texts = pages(street)
    assert new_sheets(texts) == ["truck-1"]
    assert "Not to be lifted: s11" in texts["truck-1"]
    assert "s12" not in texts["truck-1"] + texts["day"]
    assert "Added from truck-1: s12" in texts["truck-2"]

    shutil.rmtree(street.folder / "out/history")
    texts = pages(street)
    assert new_sheets(texts) == ["truck-1"]
    assert "This sheet replaces any earlier one." in texts["truck-1"]


def test_a_late_truck_is_not_told_to_wait_and_one_that_is_out_is_told_so(street):
    street.replan(at="06:15", late="truck-1=20", out="truck-2")
    texts = pages(street)
    assert "20 min late at 06:15." in texts["truck-1"]
    assert "then wait" not in texts["truck-1"]
    assert "Taken out at 06:15." in texts["truck-2"]


def test_a_truck_that_no_longer_goes_out_is_named(street):
    street.replan(drop="s30")
    texts = pages(street)
    assert ("truck-3" in texts, new_sheets(texts)) == (False, [])
    assert "take back the sheet: west · truck-3" in texts["drivers"]
    assert "west · truck-3 No longer goes out." in texts["day"]


def test_a_forced_plan_is_marked_with_what_it_breaks(street):
    assert "--force" not in pages(street)["day"]
    street.publish({"truck-1": "s30 s10 s21 s11 s20 s12 tip"}, force=True)
    texts, ((breaches,),) = pages(street), street.rows("runs", "breaches")
    assert f"west was published with --force {' '.join(breaches.split())}" in texts["day"]
    assert "Added from truck-3: s30 (no. 1)" in texts["truck-1"]


def test_a_change_of_one_plan_ends_the_mark_on_the_sheets_of_another(tmp_path):
    sites = {"s10": 1, "s11": 1, "s20": {"district": "east"}, "s21": {"district": "east"}}
    street = Street(tmp_path, sites).plan("s10 s11 tip", "s20 s21 tip")
    street.replan(drop="s11")
    street.replan(drop="s21")
    texts = pages(street)
    assert ("NEW" in texts["truck-1"], "NEW" in texts["east_truck-1"]) == (False, True)
