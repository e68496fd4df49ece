"""The services of deploy/compose.yaml without their containers: PostgreSQL, Prefect's server and a worker."""

import datetime as dt
import shlex
import signal
import time
from contextlib import suppress

import pytest
import yaml
from prefect.client.orchestration import SyncPrefectClient
from prefect.exceptions import ObjectNotFound
from prefect.states import Scheduled

from flows.runtime.interruption import MISSED_HEARTBEATS
from tests.deploy.crowded import crowded_town
from tests.deploy.servers import api_url, postgres, prefect_server, service
from tests.town import MONDAY, REPOSITORY, TUESDAY, WEDNESDAY, finished, free_port
from tests.webhook import listening

pytestmark = pytest.mark.slow
SERVICES = yaml.safe_load((REPOSITORY / "deploy/compose.yaml").read_text())["services"]
HEARTBEAT_S = 30


def command_of(name):
    return shlex.split(SERVICES[name]["command"].replace("/etc/wasteroute", shlex.quote(f"{REPOSITORY}/deploy")))


class Pool:
    def __init__(self, folder, client, alerts):
        self.folder, self.client, self.alerts = folder, client, alerts
        self.town = crowded_town(folder / "town")
        self.env = {"PREFECT_API_URL": str(client.api_url), "PREFECT_WORKER_QUERY_SECONDS": "2"}

    def worker(self):
        return service(self.folder, *command_of("worker"), cwd=self.town.folder, env=self.env)

    def exists(self):
        with suppress(ObjectNotFound):
            return self.client.read_work_pool("wasteroute").base_job_template

    def night(self, date, district):
        deployment = self.client.read_deployment_by_name("nightly/per-district")
        (schedule,) = [schedule for schedule in deployment.schedules if schedule.slug == district]
        eve = Scheduled(scheduled_time=dt.datetime.combine(date - dt.timedelta(days=1), dt.time(21), dt.UTC))
        return self.client.create_flow_run_from_deployment(deployment.id, parameters=schedule.parameters, state=eve)

    def state_of(self, run):
        return self.client.read_flow_run(run.id).state

    def alerts_of(self, run):
        return [alert["text"] for alert in self.alerts if alert["run_id"] == str(run.id)]


@pytest.fixture(scope="module")
def pool(tmp_path_factory):
    folder, port = tmp_path_factory.mktemp("pool"), free_port()
    with (
        postgres() as database,
        prefect_server(folder, port, {"PREFECT_SERVER_DATABASE_CONNECTION_URL": database}),
        SyncPrefectClient(api_url(port)) as client,
        listening() as (webhook, alerts),
    ):
        pool = Pool(folder, client, alerts)
        pool.town.configure(f'[schedule]\nwebhook_url = "{webhook}"\nretries = 1000\nretry_min = 0.1')
        with pool.worker() as worker:
            worker.until(pool.exists)
        relative = pool.env | {"WASTEROUTE_CITY": "town"}
        deployed = finished(*command_of("deployments"), "--name", "per-district", cwd=folder, env=relative)
        assert deployed.returncode == 0, deployed.stdout + deployed.stderr
        yield pool


def test_nothing_is_deployed_without_a_city(pool, monkeypatch):
    monkeypatch.delenv("WASTEROUTE_CITY", raising=False)
    result = finished(*command_of("deployments"), cwd=pool.folder, env=pool.env)

    assert result.returncode != 0
    assert "WASTEROUTE_CITY is not set" in result.stderr, result.stdout
    assert pool.client.read_deployment_by_name("nightly/all-districts").parameters["config"] == str(pool.town.folder)


def test_a_worker_runs_a_backfill_whose_output_is_relative_to_the_city(pool):
    backfill = pool.client.read_deployment_by_name("backfill/on-demand")
    monday = {"first": str(MONDAY), "last": str(MONDAY), "output": "elsewhere"}
    run = pool.client.create_flow_run_from_deployment(backfill.id, parameters=monday)
    with pool.worker() as worker:
        worker.until(lambda: pool.state_of(run).is_final())

    assert pool.state_of(run).is_completed()
    assert (pool.town.folder / f"elsewhere/costs/{MONDAY}.parquet").exists()


def test_a_night_whose_worker_is_stopped_is_reported_and_resumed_and_no_other_night_is(pool):
    pool.town.tonnages(TUESDAY).unlink()  # so that its nights wait
    completed = pool.night(WEDNESDAY, "north")
    with pool.worker() as worker:
        worker.until(lambda: pool.state_of(completed).is_final())
        interrupted = pool.night(TUESDAY, "north")
        worker.until_it_says("has no rows yet")
        worker.process.send_signal(signal.SIGTERM)
        worker.process.wait(120)

    waiting = pool.night(TUESDAY, "south")
    with pool.worker() as worker:
        worker.until(lambda: pool.state_of(waiting).is_running())
        false_alarm_by = time.monotonic() + MISSED_HEARTBEATS * HEARTBEAT_S + 15
        worker.until(lambda: pool.alerts_of(interrupted) and time.monotonic() > false_alarm_by)
        assert pool.state_of(waiting).is_running()
        worker.process_of(waiting).kill()
        worker.until(lambda: pool.alerts_of(waiting))
        pool.town.weigh(TUESDAY)
        worker.until(lambda: pool.state_of(interrupted).is_final())

    runs = [pool.client.read_flow_run(run.id) for run in (interrupted, waiting, completed)]
    assert [(run.state_name, run.run_count) for run in runs] == [("Completed", 2), ("Crashed", 1), ("Completed", 1)]
    assert [[text.partition(":")[0] for text in pool.alerts_of(run)] for run in runs] == [
        [f"wasteroute {TUESDAY} north crashed"],
        [f"wasteroute {TUESDAY} south crashed"],
        [],
    ]
    assert set(pool.town.run_ids()) == {(TUESDAY, "north"), (WEDNESDAY, "north")}
