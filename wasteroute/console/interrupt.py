"""Stop promptly on Ctrl-C or SIGTERM, and leave no process behind. Publishing survives a stop at any point."""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from types import FrameType
from typing import NoReturn

GRACE_S = 1.0


@contextmanager
def stopping_promptly() -> Iterator[None]:
    """A signal unwinds the block, so that Prefect hears of it, but the process ends after GRACE_S regardless."""
    received: list[int] = []

    def on_signal(number: int, frame: FrameType | None) -> None:
        if not received:
            received.append(number)
            threading.Timer(GRACE_S, _halt, [number]).start()
            raise KeyboardInterrupt

    earlier = {number: signal.signal(number, on_signal) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        if received:
            _halt(received[0])
        for number, handler in earlier.items():
            signal.signal(number, handler)


_halting = threading.Lock()


def _halt(signal_number: int) -> NoReturn:
    import psutil

    _halting.acquire()
    children = psutil.Process().children(recursive=True)
    for child in children:
        with suppress(psutil.Error):
            child.kill()
    psutil.wait_procs(children, timeout=0.3)
    with suppress(OSError):
        show_cursor = "\x1b[?25h\n" if sys.stderr.isatty() else ""
        os.write(sys.stderr.fileno(), f"{show_cursor}Stopped.\n".encode())
    os._exit(128 + signal_number)  # threads in the solver, the compiler or Prefect would hold up a normal exit
