"""Schedules and work pools, against a real Prefect server."""

import datetime as dt
import inspect
import signal
import subprocess
from zoneinfo import ZoneInfo

import httpx
import pytest
import yaml
from prefect import get_client
from prefect.client.schemas.actions import WorkPoolCreate
from prefect.flows import load_flow_from_entrypoint
from prefect.states import Scheduled
from prefect.workers.process import ProcessWorker

from tests.town import REPOSITORY, TUESDAY, WEDNESDAY, eventually, finished, free_port, is_alive, started

PREFECT_YAML = REPOSITORY / "deploy" / "prefect.yaml"
DEPLOYMENTS = yaml.safe_load(PREFECT_YAML.read_text())["deployments"]


@pytest.fixture
def crowded(town):
    """A town whose folder has packages with the names of ours."""
    for package in ("tasks", "flows", "schemas", "solver"):
        (town.folder / package).mkdir()
        (town.folder / package / "__init__.py").write_text("raise SystemExit('the wrong package')")
    return town


@pytest.mark.parametrize("deployment", DEPLOYMENTS, ids=lambda deployment: deployment["name"])
def test_each_deployment_fits_the_signature_of_its_flow(deployment):
    accepted = inspect.signature(load_flow_from_entrypoint(deployment["entrypoint"]).fn)
    for schedule in deployment.get("schedules", []):
        accepted.bind(**deployment["parameters"] | schedule.get("parameters", {}))

    assert deployment["parameters"].keys() <= accepted.parameters.keys()


@pytest.mark.slow
def test_serve_starts_a_server_and_its_schedule_fires(crowded, tmp_path):
    zone, port = ZoneInfo("Europe/Amsterdam"), free_port()
    for days in (1, 2):  # the test may run at midnight
        crowded.weigh(dt.datetime.now(zone).date() + dt.timedelta(days=days))
    crowded.configure('[schedule]\ncron = "* * * * *"')
    quick = {"PREFECT_SERVER_SERVICES_SCHEDULER_RECENT_DEPLOYMENTS_LOOP_SECONDS": "1"}
    with started("wasteroute", "serve", "--port", port, cwd=crowded.folder, env=quick) as serve:
        first_line = serve.stdout.readline()
        assert " planned: 10 sites" in first_line, first_line or serve.stderr.read()

        address, completed = f"http://127.0.0.1:{port}", {"flow_runs": {"state": {"type": {"any_": ["COMPLETED"]}}}}
        runs = httpx.post(f"{address}/api/flow_runs/filter", json=completed).json()
        (run,) = [run for run in runs if run["id"] in set(crowded.table("costs").run_id)]
        due = dt.datetime.fromisoformat(run["expected_start_time"]).astimezone(zone)
        assert run["auto_scheduled"]
        assert set(crowded.table("costs").date) == {due.date() + dt.timedelta(days=1)}
        assert "<html" in httpx.get(address, follow_redirects=True).text

        children = serve.children(recursive=True)
        serve.send_signal(signal.SIGINT)
        assert serve.wait(60) == 130
        assert eventually(lambda: not any(map(is_alive, children)), patience_s=5)


@pytest.mark.slow
def test_a_worker_runs_the_deployments_of_prefect_yaml(prefect, crowded, tmp_path):
    template = ProcessWorker.get_default_base_job_template()
    monday_evening = Scheduled(scheduled_time=dt.datetime(2020, 3, 2, 21, tzinfo=dt.UTC))
    with get_client(sync_client=True) as client:
        pool = WorkPoolCreate(name="wasteroute", type="process", base_job_template=template)
        client.create_work_pool(pool, overwrite=True)
        names = ("--name", "all-districts", "--name", "on-demand", "--name", "per-district")
        deploy = ("--no-prompt", "deploy", "--prefect-file", PREFECT_YAML, *names)
        result = finished("prefect", *deploy, cwd=tmp_path, env={"WASTEROUTE_CITY": str(crowded.folder)})
        assert result.returncode == 0, result.stdout + result.stderr

        per_district, backfill = map(client.read_deployment_by_name, ["nightly/per-district", "backfill/on-demand"])
        north = next(schedule.parameters for schedule in per_district.schedules if schedule.slug == "north")
        wednesday = {"first": str(WEDNESDAY), "last": str(WEDNESDAY)}
        runs = [
            client.create_flow_run_from_deployment(per_district.id, parameters=north, state=monday_evening),
            client.create_flow_run_from_deployment(backfill.id, parameters=wednesday),
        ]
        with (tmp_path / "worker.log").open("w+") as log:
            worker = ("worker", "start", "--pool", "wasteroute", "--type", "process", "--install-policy", "never")
            with started("prefect", *worker, cwd=crowded.folder, stdout=log, stderr=subprocess.STDOUT):
                eventually(lambda: all(client.read_flow_run(run.id).state.is_final() for run in runs))

        states = [client.read_flow_run(run.id).state_name for run in runs]
        assert states == ["Completed"] * 2, (tmp_path / "worker.log").read_text()
    assert set(crowded.run_ids()) == {(TUESDAY, "north"), (WEDNESDAY, "north"), (WEDNESDAY, "south")}
