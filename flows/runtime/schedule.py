"""Put a config's nightly run on Prefect's schedule, and run it from this process when it is due."""

import asyncio
import hashlib
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from uuid import UUID

from prefect import State, get_client
from prefect.client.schemas.filters import FlowRunFilter
from prefect.deployments.runner import RunnerDeployment
from prefect.runner import Runner
from prefect.schedules import Cron
from prefect.states import Crashed, Scheduled

from flows.runtime.progress import watcher
from flows.runtime.threads import in_background
from schemas.config import Config
from tasks.settings import CONFIG_NAME

MOST_STARTS = 3


class NightlyService:
    def __init__(self, entrypoint: str, config: Config, parameters: Mapping[str, Any]) -> None:
        """`parameters` are the nightly flow's, and `entrypoint` is where a new process can import it."""
        self.name = deployment_name(Path(parameters["config"]), parameters["districts"] or [])
        # The schedule stays on while we are down, so that a night missed is caught up.
        self._runner = Runner(name=self.name, pause_on_shutdown=False, limit=1)
        schedule = Cron(config.schedule.cron, timezone=config.timezone)
        deployment = RunnerDeployment.from_entrypoint(
            entrypoint, self.name, schedule=schedule, parameters=dict(parameters)
        )
        self.deployment_id: UUID = asyncio.run(self._runner.aadd_deployment(deployment))

    def run(self) -> None:
        """Returns only by an interrupt or an error."""
        resume_interrupted(self.deployment_id)
        # On the main thread the runner would take over the signals, and wait for a running night to end.
        in_background(lambda: asyncio.run(self._runner.start())).result()


def deployment_name(config: Path, districts: list[str]) -> str:
    """Readable, and never shared by two cities or two choices of districts on one server."""
    title = config.parent.name if config.name == CONFIG_NAME else config.stem
    digest = hashlib.sha256(repr((str(config.resolve()), sorted(districts))).encode()).hexdigest()
    return "-".join([*re.findall(r"\w+", title), digest[:6]])


def resume_interrupted(deployment_id: UUID) -> None:
    """A run that was under way when the service stopped would otherwise stay `Running` for ever."""
    under_way = {"deployment_id": {"any_": [deployment_id]}, "state": {"type": {"any_": ["PENDING", "RUNNING"]}}}
    with get_client(sync_client=True) as client:
        for run in client.read_flow_runs(flow_run_filter=FlowRunFilter.model_validate(under_way)):
            if run.run_count < MOST_STARTS:
                watcher().say(f"Starting the interrupted run {run.name} again.")
                state: State = Scheduled(scheduled_time=run.expected_start_time)
            else:
                watcher().say(f"Giving up the run {run.name}: it was interrupted {run.run_count} times.")
                state = Crashed(message=f"Interrupted {run.run_count} times.")
            client.set_flow_run_state(run.id, state, force=True)
