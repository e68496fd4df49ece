"""Find the configured Prefect server, or start one on this machine."""

import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import IO

import httpx
from filelock import FileLock
from prefect import get_client
from prefect.events.worker import EventsWorker
from prefect.logging.handlers import APILogWorker
from prefect.settings import PREFECT_API_URL, PREFECT_UI_URL, get_current_settings, temporary_settings

from flows.runtime import server_process
from flows.runtime.progress import watcher
from schemas.errors import InputError

HOST = "127.0.0.1"
START_LIMIT_S = 300
FLUSH_LIMIT_S = 10


@contextmanager
def prefect_server(ui_port: int | None = None) -> Iterator[None]:
    """Flows in this block report to the configured server, else to one that lasts as long as the block.

    With `ui_port`, the new server also serves its UI and runs schedules.
    """
    if url := get_current_settings().api.url:
        _require_answer(url)
        yield
        return
    with (
        local_server(ui_port) as address,
        temporary_settings({PREFECT_API_URL: f"{address}/api", PREFECT_UI_URL: address}),
    ):
        try:
            yield
        except Exception:  # not on KeyboardInterrupt, which must end the command promptly
            _flush_events()
            raise
        _flush_events()


@contextmanager
def local_server(ui_port: int | None = None) -> Iterator[str]:
    """Start a server and yield its address."""
    home = get_current_settings().home
    _bypass_proxy()
    with tempfile.TemporaryFile() as log, ExitStack() as running:
        # Two servers that set up one database at the same time break it.
        with watcher().activity("Starting Prefect"), FileLock(home / "wasteroute-start.lock"):
            port = _free_port(ui_port)
            process = running.enter_context(_launch(port, ui_port is None, log))
            running.callback(process.kill)
            _await_health(process, f"http://{HOST}:{port}", log)
        yield f"http://{HOST}:{port}"


def _launch(port: int, temporary: bool, log: IO[bytes]) -> subprocess.Popen[bytes]:
    settings = get_current_settings().to_environment_variables(exclude_unset=True)
    return subprocess.Popen(
        [sys.executable, "-P", server_process.__file__, str(port), "temporary" if temporary else "full"],
        env={"PREFECT_SERVER_UI_API_URL": "/api", **os.environ, **settings},
        stdin=subprocess.PIPE,
        stdout=log,
        stderr=log,
        start_new_session=True,  # Ctrl-C must not reach it before the run's final state does
    )


def _free_port(wanted: int | None) -> int:
    try:
        with socket.create_server((HOST, wanted or 0)) as probe:
            return probe.getsockname()[1]
    except OSError as error:
        raise InputError(
            f"port {wanted} cannot be opened ({os.strerror(error.errno or 0)}); choose another with --port, "
            f"or, if a Prefect server runs there, set PREFECT_API_URL=http://{HOST}:{wanted}/api"
        ) from None


def _await_health(process: subprocess.Popen[bytes], address: str, log: IO[bytes]) -> None:
    deadline = time.monotonic() + START_LIMIT_S
    with httpx.Client(trust_env=False) as client:
        while process.poll() is None and time.monotonic() < deadline:
            try:
                client.get(f"{address}/api/health").raise_for_status()
                return
            except httpx.HTTPError:
                time.sleep(0.1)
    log.seek(0)
    raise RuntimeError(f"Prefect's server did not start:\n{log.read()[-2000:].decode(errors='replace')}")


def _require_answer(url: str) -> None:
    with get_client(sync_client=True) as client:
        try:
            client.hello()
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            raise InputError(
                f"the Prefect server at {url} does not answer ({str(error).partition(chr(10))[0]}); "
                "start it, or unset PREFECT_API_URL to use a temporary one"
            ) from None


def _bypass_proxy() -> None:
    """An office proxy cannot reach this machine's loopback address."""
    exempt = os.environ.get("no_proxy") or os.environ.get("NO_PROXY") or ""
    if exempt != "*" and HOST not in exempt.split(","):
        os.environ["no_proxy"] = os.environ["NO_PROXY"] = f"{exempt},{HOST}".lstrip(",")


def _flush_events() -> None:
    """Prefect sends logs and task states in the background, and would retry at exit against a server that is gone."""
    APILogWorker.drain_all(timeout=FLUSH_LIMIT_S)
    EventsWorker.drain_all(timeout=FLUSH_LIMIT_S)
