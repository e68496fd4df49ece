"""Start a night again when whatever ran it has gone. Prefect itself would list it as Running for ever.

`serve` looks for such nights itself. A work pool's worker kills its runs as it stops, and tells nobody, so there the
server does it: by an automation that fires when a night's heartbeats end.
"""

import datetime as dt
import json
from uuid import UUID

import httpx
from prefect import State, get_client, get_run_logger
from prefect.blocks.webhook import Webhook
from prefect.client.orchestration import SyncPrefectClient
from prefect.client.schemas.filters import FlowRunFilter
from prefect.client.schemas.objects import FlowRun
from prefect.context import FlowRunContext
from prefect.events import emit_event
from prefect.events.schemas.automations import AutomationCore
from prefect.exceptions import PrefectException
from prefect.settings import get_current_settings
from prefect.states import Crashed, Scheduled
from pydantic import SecretStr

from flows.runtime.alerts import call_webhook, new_alert, night_name, print_outcome
from flows.runtime.progress import watcher

MOST_STARTS = 3
MISSED_HEARTBEATS = 3
INTERRUPTED = "Interrupted"  # our name for the Scheduled state of a night that is to start again
GIVEN_UP = f"It was interrupted {MOST_STARTS} times, and is not started again."
HEARTBEAT = "prefect.flow-run.heartbeat"
# After each of these events, another must follow.
SIGNS_OF_LIFE = [HEARTBEAT, *(f"prefect.flow-run.{name}" for name in ("Pending", "Submitting", "pull-step.executed"))]


def resume_interrupted(deployment_id: UUID) -> None:
    """Reschedule the runs that Prefect lists as under way. `serve` calls this only while it is running none."""
    under_way = {"deployment_id": {"any_": [deployment_id]}, "state": {"type": {"any_": ["PENDING", "RUNNING"]}}}
    with get_client(sync_client=True) as client:
        for run in client.read_flow_runs(flow_run_filter=FlowRunFilter.model_validate(under_way)):
            if run.run_count < MOST_STARTS:
                watcher().say(f"Starting the interrupted run {night_name(run)} again.")
                state: State = Scheduled(name=INTERRUPTED, scheduled_time=run.expected_start_time)
            else:
                state = Crashed(message=GIVEN_UP)
                print_outcome(None, run, state)
                call_webhook(None, run, state)  # before the state is set, so that a crash here cannot lose it
            client.set_flow_run_state(run.id, state, force=True)


def resume_if_worker_stops(webhook_url: str | None) -> None:
    """In a work pool, have the server send an alert and reschedule this run if its heartbeats stop."""
    context = FlowRunContext.get()
    if not (context and (run := context.flow_run) and run.work_pool_name):
        return
    with get_client(sync_client=True) as client:
        waits = [state.name for state in client.read_flow_run_states(run.id) if state.is_scheduled()]
        if waits[-MOST_STARTS:] == [INTERRUPTED] * MOST_STARTS:
            raise InterruptedError(GIVEN_UP)
        if heartbeat_s := get_current_settings().flows.heartbeat_frequency:
            try:
                _automate(client, run, dt.timedelta(seconds=MISSED_HEARTBEATS * heartbeat_s), webhook_url)
            except (httpx.HTTPError, PrefectException) as error:  # Prefect Cloud, for one, limits automations
                get_run_logger().warning(f"If its worker stops, this night is not started again: {error}")


def _automate(client: SyncPrefectClient, run: FlowRun, silence: dt.timedelta, webhook_url: str | None) -> None:
    """One automation serves all nights of a deployment. It stays, so that it sees the next one from its start."""
    name = f"wasteroute-interrupted-{run.deployment_id}"
    deployment = {
        "prefect.resource.id": f"prefect.deployment.{run.deployment_id}",
        "prefect.resource.role": "deployment",
    }
    trigger = {
        "posture": "Proactive",
        "match": {"prefect.resource.id": "prefect.flow-run.*"},
        "match_related": deployment,
        "for_each": ["prefect.resource.id"],
        "after": SIGNS_OF_LIFE,
        "expect": ["prefect.flow-run.*"],
        "within": silence,
    }
    actions = [{"type": "change-flow-run-state", "state": "SCHEDULED", "name": INTERRUPTED}]
    if webhook_url:
        actions.append(_alert_action(name, webhook_url))
    wanted = AutomationCore.model_validate({"name": name, "trigger": trigger, "actions": actions})
    stored = next(iter(client.read_automations_by_name(name)), None)
    if stored is None:
        client.create_automation(wanted)
    elif (stored.trigger, stored.actions) != (wanted.trigger, wanted.actions):
        client.update_automation(stored.id, wanted)
    else:
        return
    # A new or changed automation has not seen this run's first heartbeat.
    emit_event(HEARTBEAT, {"prefect.resource.id": f"prefect.flow-run.{run.id}"}, related=[deployment])


def _alert_action(block_name: str, url: str) -> dict[str, str]:
    """The server fills the alert in. Each value is a Jinja expression, whose result it writes as JSON."""
    alert = new_alert(
        name="' ~ flow_run.name ~ '",
        status="crashed",
        message="Its worker has stopped or is cut off. The night, due ' ~ flow_run.expected_start_time ~ ', "
        "starts again when a worker is free.",
        config="' ~ flow_run.parameters.config ~ '",
        run_id="' ~ flow_run.id ~ '",
    )
    fields = ", ".join(f"{json.dumps(field)}: '{value}'" for field, value in alert.items())
    block = Webhook(url=SecretStr(url), headers={"Content-Type": "application/json"})
    block_id = block.save(block_name, overwrite=True)
    return {"type": "call-webhook", "block_document_id": str(block_id), "payload": f"{{{{ {{{fields}}} | tojson }}}}"}
