import datetime as dt

import pytest
from prefect import get_client

from flows.runtime import workers
from tests.town import MONDAY, TUESDAY, WEDNESDAY

THURSDAY = WEDNESDAY + dt.timedelta(days=1)
QUICKLY = ("--algorithm", "capso-plus", "--seconds", 0.05)


def test_a_replay_publishes_and_prints_what_not_knowing_the_weights_costs(prefect, town, command):
    town.weigh(WEDNESDAY, {"south-0": 3.9})

    result = command("replay", town.folder, "--from", MONDAY, "--to", THURSDAY, *QUICKLY)

    assert result.returncode == 0
    replays = town.table("replays").set_index(["date", "district"])
    assert replays.overflows.tolist() == [0, 0, 0, 1]
    calm, surprised = replays.loc[TUESDAY, "south"], replays.loc[WEDNESDAY, "south"]
    assert calm.driven_cost == pytest.approx(calm.planned_cost, rel=1e-3)
    assert surprised.driven_cost > surprised.planned_cost + 1
    forecasts = town.table("forecasts").set_index(["date", "site_id"])
    assert len(forecasts) == 20
    assert forecasts.loc[(WEDNESDAY, "south-0"), ["tonnes", "actual_tonnes"]].tolist() == pytest.approx([1, 3.9], 0.01)
    assert f"costs {(replays.driven_cost - replays.hindsight_cost).sum():,.2f} EUR" in result.stdout
    assert f"{MONDAY} was not replayed" in result.stderr
    assert not list(town.out.glob("costs/2*"))


def test_a_district_that_fails_does_not_stop_the_others(prefect, town, command, monkeypatch):
    solve = workers.solve
    monkeypatch.setattr(workers, "solve", lambda job, *rest: solve(job, *rest) if job.district == "north" else 1 / 0)

    result = command("replay", town.folder, "--from", TUESDAY, "--to", TUESDAY, *QUICKLY)

    assert result.returncode == 3
    assert town.table("replays").district.tolist() == ["north"]
    assert "south failed" in result.stderr
    with get_client(sync_client=True) as client:
        state = client.read_flow_run(town.table("replays").run_id[0]).state
    assert (state.name, state.is_failed()) == ("Partial", True)


def test_a_range_with_no_earlier_weights_publishes_nothing(town, command):
    result = command("replay", town.folder, "--from", MONDAY, "--to", MONDAY, *QUICKLY)

    assert result.returncode == 2
    assert "no recent earlier weights" in result.stderr
    assert not town.published()


def test_tomorrows_plan_is_marked_keeps_room_and_is_settled_once_weighed(prefect, town, command):
    town.config.write_text(town.config.read_text().replace("overflow_risk = 0.5", "overflow_risk = 0.05"))
    town.sites.assign(days="Mon|Tue|Wed|Thu").to_csv(town.folder / "sites.csv", index=False)

    result = command("run", town.folder, "--date", THURSDAY, *QUICKLY)

    assert result.returncode == 0
    assert "10 from the registry's days" in result.stdout
    assert town.table("costs").estimated.all()
    assert town.table("stops").query("kind == 'site'").estimated.all()
    assert town.table("trips").sites.max() == 3  # four would fill the truck to the brim
    assert town.table("forecasts").actual_tonnes.isna().all()

    town.weigh(THURSDAY)
    command("run", town.folder, "--date", THURSDAY, *QUICKLY)

    assert not town.table("costs").estimated.any()
    assert town.table("forecasts").actual_tonnes.tolist() == [1] * 10
