"""What deployments name: the flows as entrypoints, such as `wasteroute.deployed.nightly`, and a build step.

Prefect imports an entrypoint with the working folder first on `sys.path`, where a user's `tasks/` or `calendar.py`
would shadow ours or Python's. So the imports below search that folder last. Runs start in another folder, because
Prefect's own imports come earlier still, and change to WASTEROUTE_WORKING_FOLDER here.
"""

import os
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path

HOME = Path(__file__).parents[1]
WORKING_FOLDER = "WASTEROUTE_WORKING_FOLDER"
CITY = "WASTEROUTE_CITY"

_path = sys.path.copy()
try:
    sys.path.insert(0, str(HOME))
    for _package in ("schemas", "solver", "tasks", "flows"):
        import_module(_package)
    sys.path[:] = sorted(_path, key=lambda entry: Path(entry).resolve() == Path.cwd())
    from flows.backfill import backfill
    from flows.nightly import nightly
    from tasks.settings import config_file
finally:
    sys.path[:] = _path

if WORKING_FOLDER in os.environ:
    with suppress(OSError):  # the run then says that its config is missing
        os.chdir(os.environ[WORKING_FOLDER])

__all__ = ["backfill", "locate_city", "nightly"]


def locate_city() -> dict[str, str]:
    """A step of `prefect deploy`: the full path that WASTEROUTE_CITY names, since runs start in another folder."""
    if not (given := os.environ.get(CITY, "").strip()):
        raise SystemExit(f"error: {CITY} is not set; set it to the folder that holds wasteroute.toml")
    folder = Path(given).expanduser()
    if not config_file(folder).is_file():
        if not folder.is_absolute():
            raise SystemExit(f"error: {CITY} is {given!r}, but {folder.absolute()} holds no wasteroute.toml")
        print(f"warning: {folder} holds no wasteroute.toml here; it must do so on the workers", file=sys.stderr)
    return {"folder": str(folder.absolute())}
