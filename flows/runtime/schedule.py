"""Put a config's nightly run on Prefect's schedule, and run it from this process when it is due."""

import asyncio
import datetime as dt
import hashlib
import re
import time
from collections.abc import Mapping
from contextlib import chdir
from pathlib import Path
from typing import Any

from prefect import get_client
from prefect.deployments.runner import RunnerDeployment
from prefect.exceptions import ObjectNotFound
from prefect.runner import Runner
from prefect.schedules import Cron
from prefect.settings import get_current_settings

from flows.runtime.alerts import new_alert, send
from flows.runtime.interruption import resume_interrupted
from flows.runtime.outcome import run_name
from flows.runtime.progress import watcher
from flows.runtime.threads import in_background
from schemas.config import Config
from schemas.config.cron import next_due, plain_cron
from tasks.settings import CONFIG_NAME

OUTAGE_ALERT_S = 600


class NightlyService:
    def __init__(self, entrypoint: str, start_in: Path, config: Config, parameters: Mapping[str, Any]) -> None:
        """`parameters` are the nightly flow's. Each night's process starts in `start_in` and imports `entrypoint`."""
        self.name = deployment_name(Path(parameters["config"]), parameters["districts"] or [])
        self._entrypoint, self._start_in, self._config, self._parameters = entrypoint, start_in, config, parameters
        self._outage_start: dt.datetime | None = None
        self._outage_alerted = False

    def register(self) -> None:
        # The schedule stays on while `serve` is down, so that a missed night runs late.
        self._runner = Runner(name=self.name, pause_on_shutdown=False, limit=1)
        cron = plain_cron(self._config.schedule.cron)
        schedule = Cron(cron.text, timezone=self._config.timezone, day_or=cron.day_or)
        deployment = RunnerDeployment.from_entrypoint(
            self._entrypoint, self.name, schedule=schedule, parameters=dict(self._parameters)
        )
        self._deployment_id = asyncio.run(self._runner.aadd_deployment(deployment))

    def run(self, outwait_server: bool) -> None:
        """Run the nights as they fall due. When the server fails, wait for it to come back, or else return.

        Prefect's own loop ends the process after three failed polls, and forgets a night that the outage cut off.
        """
        failing = True
        while True:
            try:
                if failing:
                    self._reconnect()
                self._run_due_night()
            except Exception as error:  # the runner wraps a lost connection in errors of many types
                failing = True
                self._report_outage(_first_line(error))
                if not outwait_server:
                    return
            else:
                failing = False
                self._end_outage()
            time.sleep(get_current_settings().runner.poll_frequency)

    def _reconnect(self) -> None:
        with get_client(sync_client=True) as client:
            try:
                client.read_deployment(self._deployment_id)
            except ObjectNotFound:  # the server has a new database
                self.register()
        resume_interrupted(self._deployment_id)

    def _run_due_night(self) -> None:
        now = dt.datetime.now(dt.UTC)
        with get_client(sync_client=True) as client:
            due = client.get_scheduled_flow_runs_for_deployments([self._deployment_id], scheduled_before=now)
        if due:
            # On the main thread the runner would take over the signals, and wait for a running night to end.
            with chdir(self._start_in):
                in_background(lambda: asyncio.run(self._runner.start(run_once=True))).result()
            resume_interrupted(self._deployment_id)

    def _report_outage(self, cause: str) -> None:
        now = dt.datetime.now(dt.UTC)
        if self._outage_start is None:
            self._outage_start = now
            watcher().say(f"Prefect's server is not working ({cause}).")
        if self._outage_alerted or (now - self._outage_start).total_seconds() < OUTAGE_ALERT_S:
            return
        schedule, since = self._config.schedule, self._outage_start.astimezone(self._config.zone)
        name = run_name(str(schedule.day_planned(next_due(schedule.cron, since).date())), self._parameters["districts"])
        message = f"Prefect's server has not worked since {since:%Y-%m-%d %H:%M} ({cause}). No night runs without it."
        send(new_alert(name, "delayed", message, self._parameters["config"], run_id=""))
        self._outage_alerted = True

    def _end_outage(self) -> None:
        if self._outage_start is not None:
            watcher().say("Prefect's server is back.")
        self._outage_start, self._outage_alerted = None, False


def deployment_name(config: Path, districts: list[str]) -> str:
    """Readable, and never shared by two cities or two choices of districts on one server."""
    title = config.parent.name if config.name == CONFIG_NAME else config.stem
    digest = hashlib.sha256(repr((str(config.resolve()), sorted(districts))).encode()).hexdigest()
    return "-".join([*re.findall(r"\w+", title), digest[:6]])


def _first_line(error: Exception) -> str:
    return str(error).partition("\n")[0] or type(error).__name__
