"""A planner's week: no command loses the plan that crews were given."""

import datetime as dt
import errno
import re
import shutil

import duckdb
import pandas as pd
import pytest

import wasteroute
from flows.runtime import server
from tasks.publish.store import LocalStore
from tests.tasks.publish.town import published_files
from tests.town import MONDAY, REPOSITORY, TUESDAY, WEDNESDAY

NEXT_MONDAY = MONDAY + dt.timedelta(weeks=1)
DISK_FULL = OSError(errno.ENOSPC, "No space left on device")
pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("prefect")]


def query(output, sql):
    with duckdb.connect(output / "wasteroute.duckdb", read_only=True) as database:
        return database.sql(sql).fetchall()


def everything_in(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def phone_in(town, date):
    town.tonnages(date).write_text(f"date,site_id,tonnes\n{date},north-0,2\n")


def test_one_phoned_in_row_does_not_replace_the_forecast_plan_unless_forced(town, command):
    run = ("run", town.folder, "--date", NEXT_MONDAY)
    command(*run)
    before = published_files(town.out)
    phone_in(town, NEXT_MONDAY)

    for refused in (command(*run), command(*run, "--dry-run")):
        assert refused.returncode == 2
        assert "north from 6 sites to 1" in refused.stderr
    with pytest.raises(wasteroute.InputError, match="north from 6 sites to 1"):
        wasteroute.plan_day(town.folder, NEXT_MONDAY)
    assert published_files(town.out) == before

    forced = command(*run, "--force")
    assert forced.returncode == 0
    assert "Moved to the history: 1 earlier plan (1 issued)" in forced.stdout
    assert town.table("costs").set_index("district").sites.to_dict() == {"north": 1, "south": 4}
    assert town.table("history/costs").sites.tolist() == [6]


def test_a_backfill_guards_a_plan_that_has_yet_to_be_driven(town, command):
    day = dt.date.today() + dt.timedelta(days=2)
    town.weigh(day)
    backfill = ("backfill", town.folder, "--from", day, "--to", day)
    command(*backfill)
    phone_in(town, day)

    assert [command(*backfill, *flags).returncode for flags in ([], ["--dry-run"])] == [2, 2]
    assert town.table("costs").sites.sum() == 10
    assert command(*backfill, "--force").returncode == 0
    assert town.table("costs").sites.sum() == 5


def test_real_weights_leave_the_driven_plan_on_record(town, command):
    command("run", town.folder, "--date", NEXT_MONDAY)
    driven = town.table("stops")
    town.weigh(NEXT_MONDAY, {"north-0": 3})
    assert command("backfill", town.folder, "--from", NEXT_MONDAY, "--to", NEXT_MONDAY).returncode == 0

    pd.testing.assert_frame_equal(town.table("history/stops").drop(columns="replaced_at"), driven)
    assert query(town.out, "SELECT count(*) FROM issued_stops") == [(len(driven),)]
    assert query(town.out, "SELECT sum(tonnes), bool_or(issued) FROM costs JOIN runs USING (plan_key)") == [(12, False)]
    documented = re.search(r"(?s)```sql\n(.*?)```", (REPOSITORY / "docs/history.md").read_text(encoding="utf-8"))[1]
    costs = zip(town.table("history/costs").total_cost, town.table("costs").total_cost, strict=True)
    assert [row[-2:] for row in sorted(query(town.out, documented))] == list(costs)


def test_a_dry_run_says_which_plans_and_why_and_writes_nothing(town, command, monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    backfill = ("backfill", town.folder, "--from", MONDAY, "--to", WEDNESDAY)
    before = everything_in(tmp_path)
    assert "no plan would be replaced" in command(*backfill, "--dry-run").stdout
    assert everything_in(tmp_path) == before

    command(*backfill)
    town.weigh(TUESDAY, {"south-0": 2})
    town.tonnages(WEDNESDAY).unlink()
    before = everything_in(tmp_path)
    monkeypatch.setattr(server, "get_current_settings", lambda: pytest.fail("it looked for a server"))
    assert command(*backfill, "--dry-run").stdout.splitlines() == [
        f"{TUESDAY} south: the plan of 4 sites would be replaced by one of 4, since its sites, weights, trucks or "
        "settings have changed",
        "Dry run: 1 plan would go to the history. Nothing was written.",
    ]
    reseeded = command("run", town.folder, "--date", MONDAY, "--seed", 5, "--dry-run").stdout
    assert reseeded.count("since the solver's settings") == 2
    summary = wasteroute.plan_day(town.folder, MONDAY, districts=["north"], dry_run=True)
    assert [(plan.district, plan.reason) for plan in summary.replaced] == [
        ("north", "it is up to date, but is planned afresh")
    ]
    assert everything_in(tmp_path) == before


def fill_disk_at(patch, method, is_full):
    original = getattr(LocalStore, method)

    def failing(store, *arguments):
        if is_full(*arguments):
            raise DISK_FULL
        return original(store, *arguments)

    patch.setattr(LocalStore, method, failing)


def sheet_sites(town):
    sheets = (town.out / f"reports/{MONDAY}/drivers.html").read_text(encoding="utf-8")
    return set(re.findall(r"north-\d", sheets))


def table_sites(town):
    return set(town.table("stops").query("date == @MONDAY and district == 'north' and kind == 'site'").location_id)


@pytest.fixture
def rerun_without_a_site(town, command):
    command("run", town.folder, "--date", MONDAY)
    town.tonnages(MONDAY).write_text(town.tonnages(MONDAY).read_text().replace(f"{MONDAY},north-5,1\n", ""))
    return lambda: command("run", town.folder, "--date", MONDAY)


def test_a_disk_with_no_room_for_the_sheets_keeps_the_earlier_plan_whole(town, monkeypatch, rerun_without_a_site):
    before = published_files(town.out)
    fill_disk_at(monkeypatch, "write", lambda path, content: b"<html" in content)
    result = rerun_without_a_site()

    assert result.returncode == 1
    assert f"{MONDAY} is not published anew, and its files are as they were" in result.stderr
    assert published_files(town.out) == before


def test_files_that_could_not_be_put_in_place_are_named_and_any_next_run_mends_them(
    town, command, monkeypatch, rerun_without_a_site
):
    with monkeypatch.context() as patch:
        fill_disk_at(patch, "move", lambda source, target: target.startswith("stops/"))
        result = rerun_without_a_site()
    assert result.returncode == 1
    assert "not yet renewed: stops, trips, trip_lines, shifts, unserved, district_costs, costs, runs." in result.stderr
    assert sheet_sites(town) != table_sites(town)

    command("run", town.folder, "--date", TUESDAY)
    assert sheet_sites(town) == table_sites(town) == {f"north-{n}" for n in range(5)}


def test_a_dashboard_that_finds_no_room_is_named(town, monkeypatch, rerun_without_a_site):
    fill_disk_at(monkeypatch, "write", lambda path, content: "dashboard" in path)
    result = rerun_without_a_site()

    assert result.returncode == 1
    assert "are published, and all but this is up to date: the dashboard." in result.stderr
    assert sheet_sites(town) == table_sites(town) == {f"north-{n}" for n in range(5)}


def test_the_first_releases_output_goes_on_unchanged(first_release, command):
    output = first_release / "out"
    tables = published_files(output)
    result = command("backfill", first_release, "--from", MONDAY, "--to", NEXT_MONDAY)

    assert "0 days planned (0 plans), 2 up to date" in result.stdout
    assert tables.items() <= published_files(output).items()
    assert query(output, "SELECT DISTINCT date FROM issued_costs") == [(NEXT_MONDAY,)]

    driven = pd.read_parquet(output / f"stops/{NEXT_MONDAY}.parquet")
    weights = shutil.copy(first_release / f"tonnages/{MONDAY}.csv", first_release / f"tonnages/{NEXT_MONDAY}.csv")
    weights.write_text(weights.read_text().replace(str(MONDAY), str(NEXT_MONDAY)))
    assert command("run", first_release, "--date", NEXT_MONDAY, "--seconds", 0.1).returncode in (0, 3)
    pd.testing.assert_frame_equal(pd.read_parquet(output / "history/stops")[driven.columns], driven)
    assert query(output, "SELECT count(replaced_at) FROM issued_stops") == [(len(driven),)]
