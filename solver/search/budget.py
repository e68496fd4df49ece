"""Share out the search's effort: by the clock if there is a time limit, else by counted work."""

import time
from collections.abc import Iterator

from solver.effort import Effort

WORK_PER_SECOND = 80_000_000  # roughly; it sizes slices and swarms, and never ends a search
LONGEST_SLICE_S = 0.02
SLICES_PER_RUN = 100


def default_work(sites: int) -> int:
    """About 5 s of one core for 200 sites, growing with the district up to a few minutes."""
    return int(WORK_PER_SECOND * min(0.025 * sites * min(1, sites / 60), 240)) + 2_000_000


class Budget:
    def __init__(self, sites: int, effort: Effort) -> None:
        self._effort, self._started = effort, time.perf_counter()
        self._work_done = 0
        self.work = default_work(sites) if effort.seconds is None else int(effort.seconds * WORK_PER_SECOND)

    @property
    def spent(self) -> float:
        if self._effort.seconds is None:
            return self._work_done / self.work
        return (time.perf_counter() - self._started) / max(self._effort.seconds, 1e-9)

    def slices(self, share: float) -> Iterator[tuple[float, int]]:
        """For a run that takes this share of the budget: how far it has come, and the work of its next slice."""
        begin = self.spent
        share = min(share, 1 - begin)
        work = max(1000, int(min(share * self.work / SLICES_PER_RUN, LONGEST_SLICE_S * WORK_PER_SECOND)))
        while (spent := self.spent) < begin + share:
            self._effort.on_progress(spent)
            self._work_done += work
            yield (spent - begin) / share, work
