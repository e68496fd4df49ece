"""Keep the main thread free to take Ctrl-C."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextvars import copy_context


def in_background(work: Callable[[], object]) -> Future[None]:
    """Run `work` on a thread of its own, with the caller's Prefect settings."""
    done = Future[None]()

    def run() -> None:
        try:
            work()
            done.set_result(None)
        except BaseException as error:
            done.set_exception(error)

    threading.Thread(target=copy_context().run, args=[run]).start()
    return done
