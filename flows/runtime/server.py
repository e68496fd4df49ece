"""Find the configured Prefect server, or start one on this machine."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager

import httpx
from prefect import get_client
from prefect.events.worker import EventsWorker
from prefect.logging.handlers import APILogWorker
from prefect.settings import PREFECT_API_URL, PREFECT_UI_URL, get_current_settings, temporary_settings

from flows.runtime.progress import watcher
from flows.runtime.server_launch import Server, drop_server_ahead, take_server_ahead
from flows.runtime.server_process import HOST
from schemas.errors import InputError

FLUSH_LIMIT_S = 10


@contextmanager
def prefect_server(ui_port: int | None = None) -> Iterator[None]:
    """Flows in this block report to the configured server, else to one that lasts as long as the block.

    With `ui_port`, the new server also serves its UI and runs schedules.
    """
    if url := get_current_settings().api.url:
        drop_server_ahead()
        _require_answer(url)
        yield
        return
    with (
        local_server(ui_port) as server,
        temporary_settings({PREFECT_API_URL: f"{server.address}/api", PREFECT_UI_URL: server.address}),
    ):
        try:
            yield
        except Exception:  # not on KeyboardInterrupt, which must end the command promptly
            _store_history(server)
            raise
        _store_history(server)


@contextmanager
def local_server(ui_port: int | None = None) -> Iterator[Server]:
    _bypass_proxy()
    server = None if ui_port else take_server_ahead()
    server = server or Server(ui_port, get_current_settings().to_environment_variables(exclude_unset=True))
    with closing(server):
        with watcher().activity("Starting Prefect"):
            server.await_start()
        yield server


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


def _store_history(server: Server) -> None:
    """Prefect sends logs and task states in the background, and would retry at exit against a server that is gone."""
    APILogWorker.drain_all(timeout=FLUSH_LIMIT_S)
    EventsWorker.drain_all(timeout=FLUSH_LIMIT_S)
    server.finish()
