"""Start and stop the process of a Prefect server. Imports no Prefect, so a command can do this before all else."""

import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from http.client import HTTPConnection, HTTPException

from flows.runtime import server_process
from flows.runtime.server_process import FINISH, HOST, WANTED
from schemas.errors import InputError

START_LIMIT_S = 300
FINISH_LIMIT_S = 10


class Server:
    """With `ui_port` a full server, else a temporary one. `settings` are Prefect's, as environment variables."""

    def __init__(self, ui_port: int | None, settings: Mapping[str, str]) -> None:
        self._port = _free_port(ui_port)
        self.address = f"http://{HOST}:{self._port}"
        self._log = tempfile.TemporaryFile()  # noqa: SIM115 - `close` closes it
        self._process = subprocess.Popen(
            [sys.executable, "-P", server_process.__file__, str(self._port), "full" if ui_port else "temporary"],
            env={"PREFECT_SERVER_UI_API_URL": "/api", **os.environ, **settings},
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=self._log,
            stderr=self._log,
            start_new_session=True,  # Ctrl-C must not reach it before the run's final state does
        )

    def await_start(self) -> None:
        self._tell(WANTED)
        deadline = time.monotonic() + START_LIMIT_S
        while self._process.poll() is None and time.monotonic() < deadline:
            if self._answers():
                return
            time.sleep(0.02)
        self._log.seek(0)
        raise RuntimeError(f"Prefect's server did not start:\n{self._log.read()[-2000:].decode(errors='replace')}")

    def finish(self) -> None:
        """The server stores task runs and events in batches, seconds apart. This has it store the last one, and end."""
        self._tell(FINISH)
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(FINISH_LIMIT_S)

    def close(self) -> None:
        with self._log, self._process:
            self._process.kill()

    def _tell(self, order: bytes) -> None:
        if self._process.stdin:
            with suppress(OSError):  # it has ended
                self._process.stdin.write(order)

    def _answers(self) -> bool:
        try:
            with closing(HTTPConnection(HOST, self._port, timeout=5)) as connection:
                connection.request("GET", "/api/health")
                return connection.getresponse().status == 200
        except (OSError, HTTPException):
            return False


_ahead: list[Server] = []


@contextmanager
def starting_ahead() -> Iterator[None]:
    """Start a temporary server for the flows of this block, on another core than its imports and its checks."""
    # Once Prefect is imported, its settings may differ from those that a new process would find.
    if _ahead or "prefect" in sys.modules or os.environ.get("PREFECT_API_URL"):
        yield
        return
    _ahead.append(Server(None, {}))
    try:
        yield
    finally:
        drop_server_ahead()


def take_server_ahead() -> Server | None:
    return _ahead.pop() if _ahead else None


def drop_server_ahead() -> None:
    if server := take_server_ahead():
        server.close()


def _free_port(wanted: int | None) -> int:
    try:
        with socket.create_server((HOST, wanted or 0)) as probe:
            return probe.getsockname()[1]
    except OSError as error:
        raise InputError(
            f"port {wanted} cannot be opened ({os.strerror(error.errno or 0)}); choose another with --port, "
            f"or, if a Prefect server runs there, set PREFECT_API_URL=http://{HOST}:{wanted}/api"
        ) from None
