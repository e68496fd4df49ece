"""One Prefect server for all the tests that need one."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from platformdirs import user_cache_path

# Before Prefect is imported: no test may touch the user's own server, profiles or database.
_home = tempfile.TemporaryDirectory(prefix="wasteroute-tests-", ignore_cleanup_errors=True)
for _name in [name for name in os.environ if name.startswith("PREFECT_")]:
    del os.environ[_name]
os.environ["PREFECT_HOME"] = _home.name
# Nor fill the user's cache, but for the compiled solver, which is worth keeping between runs.
os.environ.setdefault("NUMBA_CACHE_DIR", str(user_cache_path("wasteroute")))
os.environ["XDG_CACHE_HOME"] = f"{_home.name}/cache"

import flows  # noqa: E402, F401 - turns telemetry off


@pytest.fixture(scope="session")
def prefect_api():
    """The API's URL. WASTEROUTE_TEST_API names a running server to use in place of a new one."""
    from prefect.settings import PREFECT_API_URL, get_current_settings, temporary_settings

    from flows.runtime.server import prefect_server

    with temporary_settings({PREFECT_API_URL: os.environ.get("WASTEROUTE_TEST_API")}), prefect_server():
        yield get_current_settings().api.url


@pytest.fixture
def prefect(prefect_api, monkeypatch):
    """Flows and commands, also those in child processes, report to the shared server."""
    monkeypatch.setenv("PREFECT_API_URL", prefect_api)
    return prefect_api


@pytest.fixture
def town(tmp_path):
    from tests.town import Town

    return Town(tmp_path / "town")


@pytest.fixture
def first_release(tmp_path):
    """A town with what the first release's commands wrote for it, less the pages and views. Never made again.

    `out` holds 2 and 3 March 2020 and a forecast of 9 March; `capso` holds 2 March under capso.toml.
    """
    shutil.unpack_archive(Path(__file__).with_name("first-release.zip"), tmp_path / "first")
    return tmp_path / "first"


@pytest.fixture
def command(monkeypatch, capsys):
    """Runs `wasteroute` in this process, and returns its exit status and what it printed."""
    from wasteroute import cli

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["wasteroute", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            cli.main()
        return subprocess.CompletedProcess(arguments, stop.value.code or 0, *capsys.readouterr())

    return call
