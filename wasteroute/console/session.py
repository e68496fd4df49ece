"""What a command needs around a flow: a Prefect server, progress, and quiet."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from flows.runtime.progress import watcher
from flows.runtime.server import prefect_server
from flows.runtime.warm_up import start_compiling
from schemas.config import Config
from wasteroute.console.garbage import end_start_up
from wasteroute.console.progress import showing_progress

# The loggers through which Prefect and Dask reach the terminal. Prefect's server gets its copy regardless.
CONSOLE_LOGGERS = ("", "prefect._internal", "distributed")


class _Warnings(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        watcher().say(f"warning: {record.getMessage()}")


_OUR_WARNINGS = _Warnings(logging.WARNING)


@contextmanager
def flow_session(config: Config | None, verbose: bool = False) -> Iterator[None]:
    """Call flows inside this block. Given a config, its solver is compiled while the server starts."""
    with quiet_prefect(verbose), showing_progress(plain=verbose):
        if config is not None:
            start_compiling(config)
        end_start_up()
        with prefect_server():
            yield


@contextmanager
def quiet_prefect(verbose: bool = False) -> Iterator[None]:
    # A filter, since Prefect resets its handlers' levels whenever it sets up logging again.
    def passes(record: logging.LogRecord) -> bool:
        return verbose

    with ExitStack() as stack:
        if not verbose:
            logging.getLogger("tasks").addHandler(_OUR_WARNINGS)
            stack.callback(logging.getLogger("tasks").removeHandler, _OUR_WARNINGS)
        for name in CONSOLE_LOGGERS:
            for handler in logging.getLogger(name).handlers:
                handler.addFilter(passes)
                stack.callback(handler.removeFilter, passes)
        yield
