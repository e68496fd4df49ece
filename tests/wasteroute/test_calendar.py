import datetime as dt

import duckdb
import pandas as pd
import pytest
from prefect import get_client
from prefect.flow_engine import run_flow
from prefect.states import Scheduled

import wasteroute
from flows.nightly import nightly
from tasks.calendar import planning
from tasks.publish import OutputError
from tests.tasks.calendar.village import WEEK, Village, day
from tests.webhook import listening

SITES = [
    {"site_id": "a", "fill_t_per_day": 0.1, "capacity_t": 0.5},
    {"site_id": "007", "fill_t_per_day": 0.2, "visits": 1, "district": "north"},
]


def table(village, name):
    return pd.concat(map(pd.read_parquet, sorted((village.out / name).glob("*.parquet"))), ignore_index=True)


def night(village, number):
    """Prefect's record of the run that plans that day."""
    due = Scheduled(scheduled_time=dt.datetime.combine(day(number - 1), dt.time(20), dt.UTC))
    with get_client(sync_client=True) as client:
        run = client.create_flow_run(nightly, parameters={"config": str(village.folder)}, state=due)
        run_flow(nightly, flow_run=run, return_type="state")
        return client.read_flow_run(run.id).state


@pytest.mark.slow
def test_the_command_publishes_the_cycle_and_the_nights_are_quiet_unless_input_is_missing(tmp_path, command, prefect):
    village = Village(tmp_path, SITES, 'cycle_days = 7\nweekdays = ["Mon", "Thu"]')
    done = command("calendar", tmp_path, "--from", day(0))

    assert done.returncode == 0, done.stderr
    assert "3 lifts of 2 sites, 2.10 t" in done.stdout
    assert "takes 2 trucks" in done.stdout
    lifts, stops = table(village, "calendar"), table(village, "stops").query("kind == 'site'")
    assert {*zip(lifts.date, lifts.site_id, lifts.tonnes, strict=True)} == {
        *zip(stops.date, stops.location_id, stops.tonnes, strict=True)
    }
    with duckdb.connect(village.out / "wasteroute.duckdb", read_only=True) as database:
        costs = database.sql(
            "SELECT sum(total_cost), (SELECT sum(total_cost) FROM costs) FROM calendar_days"
        ).fetchall()[0]
    assert costs[0] == pytest.approx(costs[1])
    assert (
        "0 days planned (0 plans), 2 up to date"
        in command("backfill", tmp_path, "--from", day(0), "--to", day(6)).stdout
    )
    assert "3 plans would go" in command("calendar", tmp_path, "--from", day(0), "--dry-run").stdout

    quiet = command("run", tmp_path, "--date", day(1))
    assert (quiet.returncode, quiet.stdout.strip()) == (0, f"{day(1)}: nothing is due, since it is not a working day")

    with listening() as (url, posts):
        village.configure(f'{WEEK}holidays = [{day(3)}]\n[schedule]\nretries = 0\nwebhook_url = "{url}"')
        assert night(village, 3).message == f"{day(3)}: nothing is due, since it is a holiday"
        assert (set(table(village, "costs").date), posts) == ({day(0)}, [])
        assert set(table(village, "history/costs").date) == {day(3)}
        assert not (village.out / f"reports/{day(3)}.html").exists()
        (village.out / f"calendar/{day(0)}.parquet").unlink()
        assert night(village, 1).is_failed()
        assert "no calendar in the output" in posts[0]["text"]


@pytest.mark.slow
def test_a_new_calendar_replaces_the_plans_of_the_last_but_a_failure_takes_nothing_away(tmp_path, prefect, monkeypatch):
    village = Village(tmp_path, SITES, WEEK.replace("7", "14"))
    wasteroute.plan_calendar(tmp_path, day(0), lifts=village.lifts_file(**{"a": [0, 10], "007": [0]}))
    village.configure(WEEK)
    monkeypatch.setattr("schemas.config.Config.today", day(0))
    wasteroute.replan(tmp_path, day(0), drop=["a"])
    with pytest.raises(wasteroute.InputError, match="changed by hand"):
        wasteroute.plan_calendar(tmp_path, day(0))
    file, search = village.lifts_file(**{"a": [1], "7": [1]}), planning.search_cycle

    with monkeypatch.context() as patch:
        patch.setattr("flows.calendar.publish", lambda *_: (tmp_path / "gone" / "calendar").read_bytes())
        with pytest.raises(OutputError, match="the new calendar is not published"):
            wasteroute.plan_calendar(tmp_path, day(0), lifts=file, districts=["centre"], force=True)
    assert set(village.due(14)) == {"a", "007"}

    monkeypatch.setattr(
        planning, "search_cycle", lambda its, *rest: search(its, *rest) if its.job.label == "centre" else 1 / 0
    )
    summary = wasteroute.plan_calendar(tmp_path, day(0), lifts=file)
    assert (summary.status, summary.trucks, summary.shortfalls.site_id.tolist()) == ("partial", 1, ["a"])
    assert summary.problems == ["north failed, and keeps what it had: ZeroDivisionError: division by zero"]
    standing = {(day(0), "north"), (day(1), "centre")}
    for name in ("costs", "calendar"):
        assert {*table(village, name)[["date", "district"]].itertuples(index=False, name=None)} == standing
