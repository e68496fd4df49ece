import datetime as dt
from uuid import uuid4

import pytest
from prefect import get_client
from prefect.client.schemas.actions import WorkPoolCreate
from prefect.client.schemas.filters import ArtifactFilter
from prefect.flow_engine import run_flow
from prefect.states import Running, Scheduled

from flows import nightly as module
from flows.nightly import nightly
from flows.runtime.interruption import INTERRUPTED, MOST_STARTS, resume_interrupted
from flows.runtime.schedule import deployment_name
from tests.town import MONDAY, TUESDAY, WEDNESDAY
from tests.webhook import listening

MONDAY_23_30 = dt.datetime(2020, 3, 2, 22, 30, tzinfo=dt.UTC)  # in Amsterdam


@pytest.fixture
def client(prefect):
    with get_client(sync_client=True) as client:
        yield client


@pytest.fixture
def night(client, town):
    """Runs the flow as a worker does, long after it was due, and returns Prefect's record of the run."""

    def run(due=MONDAY_23_30):
        parameters = {"config": str(town.folder)}
        flow_run = client.create_flow_run(nightly, parameters=parameters, state=Scheduled(scheduled_time=due))
        run_flow(nightly, flow_run=flow_run, return_type="state")
        return client.read_flow_run(flow_run.id)

    return run


@pytest.fixture
def webhook(town):
    """What was posted to it. It turns the first post away, as a busy service does."""
    with listening(turn_away=1) as (url, posts):
        town.configure(f'[schedule]\nwebhook_url = "{url}"\nretry_min = 0.0001')
        yield posts


@pytest.fixture
def tries(monkeypatch):
    """One entry per reading of the inputs."""
    load_inputs, calls = module.load_inputs, []
    monkeypatch.setattr(module, "load_inputs", lambda *arguments: calls.append(1) or load_inputs(*arguments))
    return calls


@pytest.mark.parametrize(
    ("due", "days_ahead", "planned"),
    [(MONDAY_23_30, 1, TUESDAY), (MONDAY_23_30, 0, MONDAY), (MONDAY_23_30 + dt.timedelta(minutes=50), 1, WEDNESDAY)],
)
def test_the_date_comes_from_the_local_time_at_which_the_run_was_due(night, town, due, days_ahead, planned):
    town.configure(f"[schedule]\ndays_ahead = {days_ahead}")

    assert night(due).name == str(planned)
    assert set(town.table("costs").date) == {planned}


def test_a_good_night_leaves_its_summary_and_no_alert(night, town, client, webhook):
    run = night()
    (artifact,) = client.read_artifacts(artifact_filter=ArtifactFilter(flow_run_id={"any_": [run.id]}))

    assert run.state.is_completed()
    assert "| north | 6 | 6.00 | 1 | 2 |" in artifact.data
    assert set(town.table("runs").run_id) == {str(run.id)}
    assert not webhook


def test_a_partial_night_fails_in_prefect_and_calls_the_webhook(night, town, webhook):
    town.move_out_of_reach("north-0")
    run = night()

    assert (run.state.is_failed(), run.state.name) == (True, "Partial")
    assert [(post["status"], post["run_id"]) for post in webhook] == [("partial", str(run.id))] * 2
    assert webhook[-1]["text"].startswith(f"wasteroute {TUESDAY} partial: 9 sites")
    assert "1 site unserved" in webhook[-1]["text"]


def test_late_input_is_awaited(night, town, webhook, monkeypatch):
    town.tonnages(TUESDAY).unlink()
    checked_day = module.checked_day

    def deliver_after_the_look(*arguments, **options):
        town.weigh(TUESDAY, {"north-0": 2})
        return checked_day(*arguments, **options)

    monkeypatch.setattr(module, "checked_day", deliver_after_the_look)

    assert night().state.is_completed()
    assert town.table("costs").tonnes.sum() == 11


def test_rows_that_never_come_are_forecast_on_the_last_try(night, town, webhook, tries):
    assert night(MONDAY_23_30 + dt.timedelta(weeks=1)).state.is_completed()
    assert len(tries) == 4
    assert town.table("costs").estimated.all()


def test_the_wait_ends_in_an_alert_if_there_is_nothing_to_forecast_from(night, webhook, tries):
    run = night(MONDAY_23_30 - dt.timedelta(weeks=1))

    assert (run.state.name, len(tries), webhook[-1]["status"]) == ("Failed", 4, "failed")


def test_bad_input_is_not_retried(night, town, webhook, tries):
    (town.folder / "sites.csv").write_text("nothing,useful\n1,2\n")

    assert (night().state.name, len(tries)) == ("Failed", 1)
    assert "sites.csv" in webhook[-1]["text"]


def test_a_broken_config_still_calls_its_webhook(night, town, webhook):
    town.configure("retrys = 2")

    assert night().state.is_failed()
    assert "did you mean retries?" in webhook[-1]["text"]


def test_an_interrupted_night_is_started_again_for_its_own_date_and_given_up_with_an_alert(client, town, webhook):
    deployment = client.create_deployment(client.create_flow(nightly), deployment_name(town.config, []))
    parameters, due = {"config": str(town.config), "districts": ["north"]}, Scheduled(scheduled_time=MONDAY_23_30)
    run = client.create_flow_run_from_deployment(deployment, parameters=parameters, state=due)
    seen = []
    for _ in range(MOST_STARTS):
        client.set_flow_run_state(run.id, Running(), force=True)
        resume_interrupted(deployment)
        seen.append((client.read_flow_run(run.id).state_name, bool(webhook)))

    assert seen == [("Interrupted", False), ("Interrupted", False), ("Crashed", True)]
    assert client.read_flow_run(run.id).expected_start_time == MONDAY_23_30
    assert webhook[-1]["text"].startswith(f"wasteroute {TUESDAY} north crashed: It was interrupted 3 times")


def test_a_work_pool_gives_up_a_night_that_was_interrupted_three_times(client, town, webhook):
    pool = client.create_work_pool(WorkPoolCreate(name=f"pool-{uuid4()}", type="process"))
    parameters, due = {"config": str(town.config)}, Scheduled(scheduled_time=MONDAY_23_30)
    run = client.create_flow_run(nightly, parameters=parameters, state=due, work_pool_name=pool.name)
    for _ in range(MOST_STARTS):
        for state in (Running(), Scheduled(name=INTERRUPTED)):
            client.set_flow_run_state(run.id, state, force=True)
    run_flow(nightly, flow_run=client.read_flow_run(run.id), return_type="state")

    assert webhook[-1]["text"].startswith(f"wasteroute {TUESDAY} failed")
    assert "interrupted 3 times" in webhook[-1]["text"]
    assert not town.published()


def test_a_night_plans_a_pool_as_one(town, night):
    town.configure('[[pools]]\nid = "town"')
    assert night().state.is_completed()
    assert town.table("costs")[["district", "vehicles"]].to_numpy().tolist() == [["town", 1]]
    assert town.table("district_costs").set_index("site_district").tonnes.to_dict() == {"north": 6, "south": 4}
