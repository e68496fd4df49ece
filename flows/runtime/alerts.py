"""Tell people how a night went. As Prefect's state hooks, these also run when the flow's process has died."""

import datetime as dt
from typing import Any, TypedDict

import httpx
from prefect import State
from prefect.client.schemas.objects import FlowRun
from prefect.logging.loggers import flow_run_logger
from tenacity import retry, retry_if_exception, stop_after_attempt, wait_exponential

from flows.runtime.outcome import run_name
from schemas.errors import InputError
from tasks.settings import load_config, unchecked_config

TIMEOUT_S = 10
PREFECT_PREAMBLE = "Flow run encountered an exception: "


class Alert(TypedDict):
    """What the webhook gets. docs/operations.md describes the fields."""

    text: str
    status: str
    config: str
    run_name: str
    run_id: str


def new_alert(name: str, status: str, message: str, config: str, run_id: str) -> Alert:
    text = f"wasteroute {name} {status}: {message}"
    return Alert(text=text, status=status, config=config, run_name=name, run_id=run_id)


def print_outcome(flow: Any, flow_run: FlowRun, state: State) -> None:
    print(_alert_of(flow_run, state)["text"], flush=True)


def call_webhook(flow: Any, flow_run: FlowRun, state: State) -> None:
    if complaint := send(_alert_of(flow_run, state)):
        flow_run_logger(flow_run).error(complaint)


def send(alert: Alert) -> str | None:
    """Post it, if the config has a webhook. What went wrong, if anything, is printed and returned."""
    if (url := _webhook_url(alert["config"])) is None:
        return None
    try:
        _post(url, alert)
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        # The error's own text holds the URL, which is often a secret.
        cause = error.response.status_code if isinstance(error, httpx.HTTPStatusError) else type(error).__name__
        complaint = f"schedule.webhook_url did not take the alert: {cause}"
        print(complaint, flush=True)
        return complaint
    return None


def night_name(flow_run: FlowRun) -> str:
    """After a crash, hooks get the run as it was before it started, when its name was still a random one."""
    try:
        config = load_config(flow_run.parameters["config"])
    except InputError:
        return flow_run.name
    due = flow_run.expected_start_time or dt.datetime.now(dt.UTC)
    date = config.schedule.day_planned(due.astimezone(config.zone).date())
    return run_name(str(date), flow_run.parameters.get("districts"))


def _alert_of(flow_run: FlowRun, state: State) -> Alert:
    name = night_name(flow_run) if state.is_crashed() else flow_run.name
    status = "planned" if state.is_completed() else str(state.name).lower()
    message = (state.message or "").removeprefix(PREFECT_PREAMBLE).removeprefix(f"{name}: ")
    return new_alert(name, status, message, flow_run.parameters["config"], str(flow_run.id))


def _webhook_url(config: str) -> str | None:
    try:
        return load_config(config).schedule.webhook_url
    except InputError:
        pass
    try:  # an invalid config must be reported too, so read this one key unvalidated
        return str(unchecked_config(config)["schedule"]["webhook_url"])
    except (InputError, LookupError, TypeError):
        return None


def _is_transient(error: BaseException) -> bool:
    if isinstance(error, httpx.HTTPStatusError):
        return error.response.is_server_error or error.response.status_code == httpx.codes.TOO_MANY_REQUESTS
    return isinstance(error, httpx.TransportError)


@retry(retry=retry_if_exception(_is_transient), stop=stop_after_attempt(3), wait=wait_exponential(0.5), reraise=True)
def _post(url: str, alert: Alert) -> None:
    httpx.post(url, json=alert, timeout=TIMEOUT_S).raise_for_status()
