"""Real servers on 127.0.0.1, and ways to watch the runs on them."""

import os
import shutil
import signal
import subprocess
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx
import psutil

from tests.town import eventually, free_port, is_alive, started


class Service:
    """A long-lived process. Its output goes to a file, since a full pipe would block it."""

    def __init__(self, process, log):
        self.process, self._log = process, log

    @property
    def output(self):
        return self._log.read_text()

    def until(self, probe):
        """As `eventually`, but fails at once if the process ends."""

        def probe_while_alive():
            found = probe()
            assert found or is_alive(self.process), "the process has ended"
            return found

        return eventually(probe_while_alive, pause_s=1)  # most probes are requests, which cost both sides

    def until_it_says(self, words, times=1):
        self.until(lambda: self.output.count(words) >= times)

    def process_of(self, run):
        for child in self.process.children(recursive=True):
            with suppress(psutil.Error):
                if child.environ().get("PREFECT__FLOW_RUN_ID") == str(run.id):
                    return child
        raise AssertionError(f"{run.name} has no process")


@contextmanager
def service(folder, program, *arguments, **options):
    with (
        tempfile.NamedTemporaryFile(dir=folder, suffix=".log") as log,
        started(program, *arguments, stdout=log, stderr=subprocess.STDOUT, **options) as process,
    ):
        try:
            yield (running := Service(process, Path(log.name)))
        finally:
            print(running.output)  # pytest shows it if the test fails


@contextmanager
def prefect_server(folder, port, env):
    """As `prefect server start` runs it, less the scheduler: the tests create their own runs."""
    arguments = ("server", "start", "--host", "127.0.0.1", "--port", port, "--no-ui")
    env = env | {"PREFECT_SERVER_SERVICES_SCHEDULER_ENABLED": "false", "PREFECT_API_URL": api_url(port)}
    with service(folder, "prefect", *arguments, env=env) as server:
        server.until(lambda: _answers(f"{api_url(port)}/health"))
        yield server


def api_url(port):
    return f"http://127.0.0.1:{port}/api"


def _answers(url):
    try:
        return httpx.get(url, trust_env=False).is_success
    except httpx.TransportError:
        return False


@contextmanager
def postgres():
    """Yields the URL of a new database. Debian keeps the server's programs off the PATH."""
    initdb = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    assert initdb, "install PostgreSQL's server (Debian: postgresql)"
    programs, port = Path(initdb).resolve().parent, str(free_port())
    with tempfile.TemporaryDirectory() as folder:
        options = {"cwd": folder, "stdout": subprocess.DEVNULL}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root
            shutil.chown(folder, "nobody")
            options["user"] = "nobody"
        setup = ["--username=prefect", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync"]
        subprocess.run([initdb, *setup, "data"], check=True, **options)
        address = ["-h", "127.0.0.1", "-p", port]
        with subprocess.Popen([programs / "postgres", "-D", "data", "-F", "-k", "", *address], **options) as server:
            try:
                ready = [programs / "pg_isready", *address, "--username=prefect", "--dbname=postgres"]
                eventually(lambda: server.poll() is not None or subprocess.call(ready, **options) == 0)
                assert server.poll() is None, "PostgreSQL did not start"
                yield f"postgresql+asyncpg://prefect@127.0.0.1:{port}/postgres"
            finally:
                server.send_signal(signal.SIGQUIT)
