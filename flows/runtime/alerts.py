"""Tell people how a night went. These are Prefect's state hooks: they also run when the flow's process has died."""

import tomllib
from typing import Any

import httpx
from prefect import State
from prefect.client.schemas.objects import FlowRun
from prefect.logging.loggers import flow_run_logger
from tenacity import retry, retry_if_exception, stop_after_attempt, wait_exponential

from schemas.errors import InputError
from tasks.settings import config_file, load_config

TIMEOUT_S = 10
PREFECT_PREAMBLE = "Flow run encountered an exception: "


def print_outcome(flow: Any, flow_run: FlowRun, state: State) -> None:
    print(_sentence(flow_run, state), flush=True)


def call_webhook(flow: Any, flow_run: FlowRun, state: State) -> None:
    if (url := _webhook_url(flow_run.parameters["config"])) is None:
        return
    alert = {
        "text": _sentence(flow_run, state),
        "status": _status(state),
        "config": flow_run.parameters["config"],
        "run_name": flow_run.name,
        "run_id": str(flow_run.id),
    }
    try:
        _post(url, alert)
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        # The error's own text holds the URL, which is often a secret.
        cause = error.response.status_code if isinstance(error, httpx.HTTPStatusError) else type(error).__name__
        complaint = f"schedule.webhook_url did not take the alert: {cause}"
        flow_run_logger(flow_run).error(complaint)
        print(complaint, flush=True)


def _status(state: State) -> str:
    return "planned" if state.is_completed() else str(state.name).lower()


def _sentence(flow_run: FlowRun, state: State) -> str:
    message = (state.message or "").removeprefix(PREFECT_PREAMBLE).removeprefix(f"{flow_run.name}: ")
    return f"wasteroute {flow_run.name} {_status(state)}: {message}"


def _webhook_url(config: str) -> str | None:
    try:
        return load_config(config).schedule.webhook_url
    except InputError:
        pass
    try:  # a config that someone has just broken is the very thing to report
        return str(tomllib.loads(config_file(config).read_text("utf-8-sig"))["schedule"]["webhook_url"])
    except (OSError, ValueError, LookupError, TypeError):
        return None


def _may_pass(error: BaseException) -> bool:
    if isinstance(error, httpx.HTTPStatusError):
        return error.response.is_server_error or error.response.status_code == httpx.codes.TOO_MANY_REQUESTS
    return isinstance(error, httpx.TransportError)


@retry(retry=retry_if_exception(_may_pass), stop=stop_after_attempt(3), wait=wait_exponential(0.5), reraise=True)
def _post(url: str, alert: dict[str, str]) -> None:
    httpx.post(url, json=alert, timeout=TIMEOUT_S).raise_for_status()
