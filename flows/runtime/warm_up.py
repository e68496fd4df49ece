"""Compile the solver before any district's clock starts."""

from concurrent.futures import Future
from functools import cache

from flows.runtime.progress import watcher
from flows.runtime.threads import in_background
from schemas.config import Config
from schemas.config.operations import LOCAL_CLUSTER
from tasks.solve import compile_solver, is_compiled


def start_compiling(config: Config) -> Future[None] | None:
    """Returns at once, so that Prefect can start meanwhile. A remote cluster's workers compile for themselves."""
    return _compilation(config.solver.algorithm) if config.workers.dask in (None, LOCAL_CLUSTER) else None


def await_compiled(config: Config) -> None:
    if compilation := start_compiling(config):
        with watcher().activity("Preparing the solver"):
            compilation.result()


@cache
def _compilation(algorithm: str) -> Future[None]:
    if not is_compiled(algorithm):
        watcher().say(f"Compiling the solver {algorithm}. This happens once, and takes up to a minute.")
    return in_background(lambda: compile_solver(algorithm))
