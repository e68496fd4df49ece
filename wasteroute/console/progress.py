"""Progress on standard error: bars in a terminal, plain lines in a log."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

from flows.runtime.progress import Advance, Watcher, watched_by, watcher
from wasteroute.console import printable, tell

WORTH_A_LINE_S = 1


class Bars(Watcher):
    def __init__(self, bars: Progress) -> None:
        self._bars = bars

    def say(self, line: str) -> None:
        self._bars.console.out(printable(line), highlight=False)

    @contextmanager
    def activity(self, title: str) -> Iterator[Advance]:
        bar = self._bars.add_task(printable(title), total=None)
        try:
            yield lambda share: self._bars.update(bar, total=1 if share else None, completed=share)
        finally:
            self._bars.remove_task(bar)


class Lines(Watcher):
    def say(self, line: str) -> None:
        tell(line)

    @contextmanager
    def activity(self, title: str) -> Iterator[Advance]:
        started = time.monotonic()
        yield lambda share: None
        if (seconds := time.monotonic() - started) >= WORTH_A_LINE_S:
            tell(f"{title}: {seconds:.0f} s")


@contextmanager
def showing_progress(plain: bool = False) -> Iterator[None]:
    console = Console(stderr=True)
    if isinstance(watcher(), Bars):  # within another such block
        yield
        return
    if plain or not console.is_interactive:
        with watched_by(Lines()):
            yield
        return
    columns = SpinnerColumn(), TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
    bars = Progress(*columns, console=console, transient=True, refresh_per_second=4, redirect_stdout=False)
    with bars, watched_by(Bars(bars)):
        yield
