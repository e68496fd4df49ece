"""Find, show and change things on the day's report, and print it and the sheets."""

import csv
import io
import re
import subprocess
from dataclasses import replace

import pytest

from tasks.ingest.values.text import clean_name
from tasks.publish import publish_day
from tasks.report import write_day_reports
from tests.builders import DAY
from tests.tasks.publish.town import simple_plan, town_config, town_day
from tests.tasks.report.desk import ask, find, save
from tests.tasks.report.harbour import publish_named

pytestmark = pytest.mark.slow

PAGE = f"reports/{DAY}.html"
A4_WIDTH_PX = 703  # within the sheet's margins


@pytest.fixture(scope="module")
def output(tmp_path_factory):
    """West has three trucks. Süd has one, and a second site that is not due."""
    config = town_config(output := tmp_path_factory.mktemp("out"))
    day = town_day(config, {"West": (1.0,) * 5, "Süd": (4.0, 1.0)}, notes={"West-0": "Mind the dog. " * 30})
    jobs = town_day(config, {"West": (1.0,) * 5, "Süd": (4.0,)}).jobs
    publish_day(config, replace(day, jobs=jobs), map(simple_plan, jobs), "run-1")
    write_day_reports(config, DAY)
    return output


def listed(page):
    return page.locator("#changes li > :first-child").all_inner_texts()


def test_a_site_or_a_truck_is_found_and_the_truck_is_shown_in_order(open_page, output):
    page = open_page(output / PAGE)
    page.fill("#search", "SUD")
    assert page.locator("#matches b").all_inner_texts() == ["Süd · truck-1", "Süd-0", "Süd-1"]
    assert page.locator("#matches small").last.inner_text() == "not due"
    page.fill("#search", "nowhere")
    page.keyboard.press("Enter")
    assert page.inner_text("#matches") == "No site or truck has that name."

    find(page, "truck-1 west")
    assert page.inner_text("#truck :checked") == "West · truck-1"
    assert page.locator(".map-label.order").all_inner_texts() == ["1", "3"]
    page.click("#truck-bar button:has-text('Trip 1')")
    assert page.locator(".map-label.order").all_inner_texts() == ["1"]
    turns = page.eval_on_selector_all(".map-arrow i", "all => all.map(arrow => parseFloat(arrow.style.rotate))")
    assert turns[0] < 0 < turns[-1]  # north to the site, and south to the station

    find(page, "west-3")  # of another truck than the one shown
    assert "West · truck-2" in page.inner_text(".leaflet-popup")
    assert page.inner_text("#truck :checked") == "All"


def test_changes_can_be_undone_outlast_a_reload_and_are_saved(open_page, output, tmp_path):
    page = open_page(output / PAGE)
    ask(page, "West-1", "Drop")
    ask(page, "West-1", "truck-2")
    assert listed(page) == ["Move West-1 to truck-2"]
    page.click("#undo")
    assert listed(page) == ["Drop West-1"]
    ask(page, "West-0", "truck-3")
    ask(page, "Süd-0", "Take out")
    ask(page, "Süd-1", "Add")
    find(page, "truck-2")
    page.fill("#truck-bar input", "20")
    page.keyboard.press("Enter")
    assert page.locator(".fault").all_inner_texts() == ["Give the time at which it is that late."]
    page.clock.set_fixed_time(f"{DAY}T05:05:30Z")
    page.click("#now")  # on the town's clock, not the browser's
    assert page.locator(".fault").all_inner_texts() == ["It is lifted by then, or its truck is on the way."]
    page.click("#changes li:has(.fault) [aria-label]")

    page.reload()
    file = save(page, tmp_path)
    rows = ["change,id,value", "drop,West-1,", "out,Süd/truck-1,", "add,Süd-1,", "late,truck-2,20"]
    assert file.read_text("utf-8-sig").splitlines() == rows
    command = f"wasteroute replan --date {DAY} --at 06:05 --changes ~/Downloads/{file.name} --output {output}"
    assert page.inner_text("#command") == command
    page.click("#changes [aria-label]")
    assert file.name not in page.inner_text("#command")


def test_users_text_stays_text_in_the_list_the_file_and_the_command(open_page, tmp_path):
    text = "=1+1,\"a\";<img src=x onerror='window.ran=1'>$(echo b) `echo c` \u2019"
    write_day_reports(publish_named(output := tmp_path / text, text), DAY)
    page = open_page(output / PAGE)
    ask(page, f"{text}-0", "Drop")
    assert listed(page) == [f"Drop {text}"]
    assert page.evaluate("window.ran") is None

    file = save(page, tmp_path)
    _, (_, cell, _) = csv.reader(io.StringIO(file.read_text("utf-8-sig")))
    assert re.fullmatch('="(?:[^"]|"")*"', cell)  # to a spreadsheet, one string
    assert clean_name(cell).replace('""', '"') == f"{text}-0"

    page.click("#apply summary")
    page.fill("#command-config", f"-{text}")
    script = f'wasteroute() {{ printf "%s\\n" "$@"; }}; HOME="/a b"; {page.text_content("#command")}'
    words = subprocess.run(["sh", "-c", script], capture_output=True, text=True, check=True).stdout.splitlines()
    changes = f"/a b/Downloads/{file.name}"
    assert words == ["replan", f"./-{text}", "--date", str(DAY), "--changes", changes, "--output", str(output)]
    page.fill("#command-config", "it's \u2019$x")
    page.select_option("#command-shell", "powershell")
    assert page.inner_text("#command").startswith("wasteroute replan 'it''s \u2019\u2019$x' --date")


def test_the_printed_report_has_all_that_its_map_showed(open_page, output):
    page = open_page(output / PAGE, width=1800)
    page.evaluate("""addEventListener("beforeprint", () => window.printed = {
        width: routeMap.map.getSize().x, isWhole: routeMap.map.getBounds().contains(routeMap.layers.getBounds()) })""")
    on_screen = page.evaluate("routeMap.map.getZoom()")
    page.pdf(format="A4")
    assert page.evaluate("printed.isWhole")
    assert page.evaluate("printed.width") < A4_WIDTH_PX
    assert page.evaluate("routeMap.map.getZoom()") == pytest.approx(on_screen)


@pytest.mark.parametrize(("media", "width"), [("print", A4_WIDTH_PX), ("screen", 320)])
def test_nothing_of_a_sheet_is_cut_off(open_page, output, media, width):
    page = open_page(output / f"reports/{DAY}/drivers.html", width=width)
    page.emulate_media(media=media)
    rights = page.eval_on_selector_all("svg, td, h1", "all => all.map(part => part.getBoundingClientRect().right)")
    assert max(rights) <= width
    assert page.locator("svg:visible").count() == page.get_by_label("Not lifted").locator("visible=true").count() == 6
