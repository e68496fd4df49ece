"""The flows, for deployments to name as their entrypoint: `wasteroute.deployed.nightly`.

Prefect imports an entrypoint with the working folder first on the path, where a `tasks` or `flows` of someone
else's may stand. Ours are imported from beside this package before anything asks for them.
"""

import sys
from importlib import import_module
from pathlib import Path

sys.path.insert(0, _home := str(Path(__file__).parents[1]))
try:
    for _package in ("schemas", "solver", "tasks", "flows"):
        import_module(_package)
finally:
    sys.path.remove(_home)

from flows.backfill import backfill
from flows.nightly import nightly

__all__ = ["backfill", "nightly"]
