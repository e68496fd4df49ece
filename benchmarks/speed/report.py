"""What reports cost: `python -m benchmarks.speed.report CONFIG --date DATE [--years 5] [--browser]`."""

import argparse
import datetime as dt
import shutil
import tempfile
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from benchmarks.speed.publish import plan_in_order, timed
from tasks.prepare.day import load_inputs, prepare_day
from tasks.publish import publish_day
from tasks.report import has_current_reports, write_dashboard, write_day_reports
from tasks.settings import load_config
from tasks.travel.lines import trace_plans

UNTIL_PAINTED_MS = """async (choice) => {
    const start = choice === null ? 0 : performance.now();
    if (choice !== null) {
        document.getElementById("district").selectedIndex = choice;
        document.getElementById("filters").dispatchEvent(new Event("change"));
    }
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    return performance.now() - start;
}"""


def repeat_costs(output: Path, date: dt.date, days: int) -> None:
    """Give each earlier day this day's costs, which are all that the dashboard reads."""
    costs = pq.read_table(output / f"costs/{date}.parquet")
    for earlier in (date - dt.timedelta(back) for back in range(1, days)):
        pq.write_table(costs.set_column(0, "date", pa.repeat(earlier, len(costs))), output / f"costs/{earlier}.parquet")


def time_in_browser(file: Path) -> None:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page(offline=True)
        page.goto(file.as_uri())
        for label, choice in (("open", None), ("one district", 1), ("all districts", 0)):
            print(f"  {label}: {page.evaluate(UNTIL_PAINTED_MS, choice):.0f} ms")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("config")
    parser.add_argument("--date", type=dt.date.fromisoformat, required=True)
    parser.add_argument("--years", type=int, default=5, help="of days in the dashboard")
    parser.add_argument("--browser", action="store_true", help="also time the pages in Chromium")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        config, date = load_config(arguments.config, output=folder), arguments.date
        day = prepare_day(config, load_inputs(config, date, date), date)
        plans = [plan_in_order(job) for job in day.jobs]
        publish_day(config, day, plans, "speed", trace_plans(plans)[0])
        for label in ("a day's files, with the templates' compilation", "a day's files"):
            with timed(label):
                write_day_reports(config, date)
        with timed("30 checks that a day's files are current"):
            assert all(has_current_reports(config, date) for _ in range(30))
        repeat_costs(Path(folder), date, 365 * arguments.years)
        with timed(f"the dashboard of {arguments.years} years"):
            write_dashboard(config)
        for page in sorted(Path(folder).glob("reports/*.html")):
            print(f"{page.name}: {page.stat().st_size / 1e6:.2f} MB")
            if arguments.browser:
                time_in_browser(page)


if __name__ == "__main__":
    main()
