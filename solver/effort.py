"""How long a search may run, and how it reports back."""

from collections.abc import Callable
from typing import NamedTuple


class Effort(NamedTuple):
    seed: int = 1
    seconds: float | None = None  # None: a fixed amount of work, so that the seed fixes the plan
    threads: int = 1  # never changes the plan of a fixed amount of work
    # Called between slices of the search with the share done. An exception from it ends the search.
    on_progress: Callable[[float], None] = lambda share: None
