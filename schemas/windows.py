"""The hours at which a site or a station may be served, from its `open` and `close`."""

from datetime import time
from typing import NamedTuple

# One clock time, or one for each of several windows. None leaves that end of the window open.
Clocks = time | tuple[time | None, ...] | None
SEPARATOR = "|"


class Window(NamedTuple):
    """It wraps midnight if it closes before it opens."""

    opens: time
    closes: time


ALL_DAY = Window(time.min, time.max)


def is_paired(opens: Clocks, closes: Clocks) -> bool:
    return len(_each(opens)) == len(_each(closes))


def windows_of(opens: Clocks, closes: Clocks) -> tuple[Window, ...]:
    """Raises ValueError unless each opening has its closing."""
    if not is_paired(opens, closes):
        raise ValueError(
            f"open and close must list as many times, not {_count(opens)} and {_count(closes)}; "
            'write two windows as open = "06:00|14:00", close = "08:00|16:00"'
        )
    return tuple(
        Window(time.min if first is None else first, time.max if last is None else last)
        for first, last in zip(_each(opens), _each(closes), strict=True)
    )


def clocks_text(clocks: Clocks) -> str | None:
    """As a user would write them."""
    return None if clocks is None else SEPARATOR.join(map(_clock_text, _each(clocks)))


def _clock_text(clock: time | None) -> str:
    if clock is None:
        return ""
    return "24:00:00" if clock == time.max else clock.isoformat("seconds")


def _each(clocks: Clocks) -> tuple[time | None, ...]:
    return clocks if isinstance(clocks, tuple) else (clocks,)


def _count(clocks: Clocks) -> int:
    return 0 if clocks is None else len(_each(clocks))
