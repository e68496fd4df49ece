"""From the day's report, through the file that it saves and the command that it shows, to the next report."""

import os
import re
import subprocess

import pytest

from tasks.report import write_day_reports
from tests.tasks.replan.street import DAY, Street
from tests.tasks.report.desk import ask, find, save
from tests.town import REPOSITORY, SCRIPTS

pytestmark = pytest.mark.slow


def test_changes_made_on_the_map_reach_the_plan_the_report_and_the_sheets(prefect, open_page, tmp_path):
    (folder := tmp_path / "it's a $city").mkdir()
    (downloads := tmp_path / "Downloads").mkdir()
    # A spreadsheet would take two of the ids for formulas. East has a truck-1 too.
    sites = dict.fromkeys(("s10", "+11", "@12", "s20", "s21", "s22", "s30", "s31"), 1) | {"s40": {"district": "east"}}
    street = Street(folder, sites, trucks=[{"shift_h": 4}])
    street.plan("s10 +11 @12 tip", "s20 s21 s22 tip", "s30 s31 tip", "s40 tip")
    write_day_reports(street.config, DAY)

    page = open_page(folder / f"out/reports/{DAY}.html")
    page.fill("#at", "06:05")
    page.locator("#map").click(position=page.evaluate("routeMap.map.latLngToContainerPoint([52, 5.011])"))
    page.get_by_role("button", name="truck-3").first.click()
    ask(page, "s21", "Drop")
    ask(page, "@12", "Take out")
    save(page, downloads)
    page.click("#apply summary")
    page.fill("#command-config", str(folder))
    page.fill("#command-folder", str(downloads))
    environment = os.environ | {"PATH": f"{SCRIPTS}{os.pathsep}{os.environ['PATH']}", "PYTHONPATH": str(REPOSITORY)}
    command = page.text_content("#command")
    replan = subprocess.run(["sh", "-c", command], env=environment, capture_output=True, text=True, timeout=600)
    assert replan.returncode == 3, replan.stderr  # a dropped site is unserved

    trucks = dict(street.rows("stops", "location_id", "vehicle_id"))
    assert (trucks["s10"], trucks["+11"], street.unserved()) == ("truck-1", "truck-3", {"s21": "dropped"})
    assert trucks["@12"] != "truck-1"

    page.reload()
    assert page.locator("#changes li").count() == 0
    first, second, third = page.locator("#last-change td + td").all_inner_texts()
    assert "Taken out at 06:05" in first
    assert "Not to be lifted: s21 (was no. 2)" in second
    assert re.search(r"Added from truck-1: .*\+11 \(no", third)
    find(page, "s10")
    assert "It is lifted by then" in page.inner_text(".leaflet-popup")
    ask(page, "s21", "Add")
    assert page.inner_text("#changes .link") == "Add s21, 1 t"

    sheets = open_page(folder / f"out/reports/{DAY}/drivers.html")
    assert sheets.locator("h1:visible").first.inner_text() == "east · truck-1"
    sheets.check("#only-new")
    assert sheets.locator("h1:visible").all_inner_texts() == ["west · truck-1", "truck-2", "truck-3"]
