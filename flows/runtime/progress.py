"""How a flow tells whoever started it what it is doing."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Advance = Callable[[float], None]


class Watcher:
    """Ignores all progress. The command line subclasses it; methods are called from several threads."""

    def say(self, line: str) -> None:
        """Report an event."""

    @contextmanager
    def activity(self, title: str) -> Iterator[Advance]:
        """Report a step while it runs. Yields a function that takes the share done."""
        yield lambda share: None


_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


def watcher() -> Watcher:
    return _watcher.get() or Watcher()


@contextmanager
def watched_by(new: Watcher) -> Iterator[None]:
    token = _watcher.set(new)
    try:
        yield
    finally:
        _watcher.reset(token)
