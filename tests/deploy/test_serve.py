"""`wasteroute serve`, against real Prefect servers."""

import datetime as dt
import signal
from zoneinfo import ZoneInfo

import httpx
import pytest
from prefect.client.orchestration import SyncPrefectClient
from prefect.settings import PREFECT_API_URL, temporary_settings
from prefect.states import Scheduled

from flows.runtime import schedule
from tasks.settings import load_config
from tests.deploy.crowded import crowded_town
from tests.deploy.servers import api_url, prefect_server, service
from tests.town import REPOSITORY, TUESDAY, eventually, free_port, is_alive
from tests.webhook import listening

MONDAY_EVENING = dt.datetime(2020, 3, 2, 21, tzinfo=dt.UTC)
QUICK = {
    "PREFECT_CLIENT_MAX_RETRIES": "2",
    "PREFECT_RUNNER_POLL_FREQUENCY": "1",
    "PREFECT_SERVER_SERVICES_SCHEDULER_RECENT_DEPLOYMENTS_LOOP_SECONDS": "1",
}


@pytest.mark.slow
def test_serve_starts_a_server_whose_schedule_fires_and_starts_it_again_if_it_dies(tmp_path, prefect_home):
    town, zone, port = crowded_town(tmp_path / "town"), ZoneInfo("Europe/Amsterdam"), free_port()
    for days in (1, 2):  # the test may run at midnight
        town.weigh(dt.datetime.now(zone).date() + dt.timedelta(days=days))
    town.configure('[schedule]\ncron = "* * * * *"')
    env = QUICK | {"PREFECT_HOME": str(prefect_home)}
    with service(tmp_path, "wasteroute", "serve", "--port", port, cwd=town.folder, env=env) as serve:
        serve.until_it_says("Serving nightly/")
        (server,) = [child for child in serve.process.children() if "server_process" in " ".join(child.cmdline())]
        server.kill()
        serve.until_it_says("Serving nightly/", times=2)
        serve.until_it_says(" planned: 10 sites")

        completed = {"flow_runs": {"state": {"type": {"any_": ["COMPLETED"]}}}}
        run = httpx.post(f"{api_url(port)}/flow_runs/filter", json=completed, timeout=60).json()[0]
        due = dt.datetime.fromisoformat(run["expected_start_time"]).astimezone(zone)
        assert run["auto_scheduled"]
        assert due.date() + dt.timedelta(days=1) in set(town.table("costs").date)
        assert "<html" in httpx.get(f"http://127.0.0.1:{port}", follow_redirects=True, timeout=60).text

        children = serve.process.children(recursive=True)
        serve.process.send_signal(signal.SIGINT)
        assert serve.process.wait(60) == 130
        assert eventually(lambda: not any(map(is_alive, children)), patience_s=30)


@pytest.mark.slow
def test_serve_reports_a_crash_by_its_date_and_outlasts_its_server(town, tmp_path, prefect_home):
    port, home = free_port(), {"PREFECT_HOME": str(prefect_home)}
    env = QUICK | {"PREFECT_API_URL": api_url(port)}
    town.tonnages(TUESDAY).unlink()  # so that its night waits
    with (
        listening() as (webhook, alerts),
        prefect_server(tmp_path, port, home) as server,
        SyncPrefectClient(api_url(port)) as client,
    ):
        town.configure(f'[schedule]\ncron = "0 22 * * 5L"\nwebhook_url = "{webhook}"\nretries = 1000\nretry_min = 0.05')
        with service(tmp_path, "wasteroute", "serve", town.folder, env=env) as serve:
            serve.until_it_says("Serving nightly/")
            (deployment,) = client.read_deployments()
            due = Scheduled(scheduled_time=MONDAY_EVENING)
            killed, cut_off = (client.create_flow_run_from_deployment(deployment.id, state=due) for _ in range(2))

            serve.until_it_says("has no rows yet")
            if not client.read_flow_run(killed.id).state.is_running():
                killed, cut_off = cut_off, killed
            serve.process_of(killed).kill()
            serve.until(lambda: alerts)
            assert alerts[0]["text"].startswith(f"wasteroute {TUESDAY} crashed")
            assert alerts[0]["run_id"] == str(killed.id)

            serve.until(lambda: client.read_flow_run(cut_off.id).name == str(TUESDAY))
            server.process.kill()
            serve.process_of(cut_off).kill()  # as when it gives up on the server
            serve.until_it_says("Prefect's server is not working")
            town.weigh(TUESDAY)
            with prefect_server(tmp_path, port, home):
                serve.until_it_says(f"wasteroute {TUESDAY} planned: 10 sites")
                assert client.read_flow_run(cut_off.id).state.is_completed()
                serve.until_it_says("Prefect's server is back")


def test_a_long_outage_is_alerted_once(prefect, town, monkeypatch):
    with listening() as (webhook, alerts), listening() as (not_prefect, _):
        town.configure(f'[schedule]\nwebhook_url = "{webhook}"')
        parameters = {"config": str(town.config), "districts": None}
        nights = schedule.NightlyService(
            "wasteroute.deployed.nightly", REPOSITORY, load_config(town.config), parameters
        )
        nights.register()
        counts = []
        with temporary_settings({PREFECT_API_URL: not_prefect}):
            for limit_s in (600, 0, 0):
                monkeypatch.setattr(schedule, "OUTAGE_ALERT_S", limit_s)
                nights.run(outwait_server=False)
                counts.append(len(alerts))

    assert counts == [0, 1, 1]
    assert alerts[0]["status"] == "delayed"
    assert "No night runs without it" in alerts[0]["text"]
