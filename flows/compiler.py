"""Compile the solver before any district's clock starts."""

import threading
from concurrent.futures import Future
from functools import cache

from flows.progress import watcher
from schemas.config import Config
from schemas.config.operations import LOCAL_CLUSTER
from tasks.solve import compile_solver, is_compiled


def start_compiling(config: Config) -> Future[None]:
    """Returns at once, so that Prefect can start meanwhile. A remote cluster's workers compile for themselves."""
    if config.workers.dask not in (None, LOCAL_CLUSTER):
        nothing = Future[None]()
        nothing.set_result(None)
        return nothing
    return _compilation(config.solver.algorithm)


def await_compiled(config: Config) -> None:
    with watcher().activity("Loading the solver"):
        start_compiling(config).result()


@cache
def _compilation(algorithm: str) -> Future[None]:
    if not is_compiled(algorithm):
        watcher().say(f"Compiling the solver {algorithm}. This happens once and takes up to a minute.")
    done = Future[None]()

    def compile_now() -> None:
        try:
            compile_solver(algorithm)
            done.set_result(None)
        except Exception as error:
            done.set_exception(error)

    # On the main thread, the compiler's long calls would keep Ctrl-C waiting.
    threading.Thread(target=compile_now, daemon=True).start()
    return done
