"""Share out the search's effort: by the clock if there is a time limit, else by counted work."""

import time
from collections.abc import Iterator

from solver.params import Effort

WORK_PER_SECOND = 80_000_000  # roughly; it sizes slices and swarms, and never ends a search
LONGEST_SLICE_S = 0.02
SLICES_PER_RUN = 100
# A short run has fewer: calling the kernels would take longer than so small a slice.
FEWEST_SLICES, SMALL_SLICE_WORK = 25, 60_000


def default_work(sites: int) -> int:
    """About 5 s of one core for 200 sites, growing with the district up to two minutes."""
    return int(WORK_PER_SECOND * min(0.025 * sites * min(1, sites / 60), 120)) + 2_000_000


class Budget:
    def __init__(self, sites: int, effort: Effort) -> None:
        self._effort, self._started = effort, time.perf_counter()
        self._work_done, self._shared_out = 0, 0.0
        counted = effort.work or default_work(sites)
        self.work = counted if effort.seconds is None else int(effort.seconds * WORK_PER_SECOND)
        self.is_timed = effort.seconds is not None
        self.work_of_all = self.work * (effort.threads if self.is_timed else 1)  # a time limit buys each thread's

    def effort_for(self, share: float) -> Effort:
        """For a search of its own that takes this share of the budget, or what is left: 1 asks for all the rest."""
        effort = self._effort
        begin = min(self.spent if self.is_timed else self._shared_out, 1)
        share = min(share, 1 - begin)
        self._shared_out += share
        return effort._replace(
            seconds=effort.seconds and share * effort.seconds,
            work=max(1, round(share * self.work)),
            on_progress=lambda done: effort.on_progress(begin + share * done),
        )

    def part(self, share: float) -> "Budget":
        return Budget(0, self.effort_for(share))

    def spend(self, work: int) -> None:
        """For a search that does not go by slices."""
        self._work_done += work
        self._effort.on_progress(min(self.spent, 1))

    @property
    def spent(self) -> float:
        if self._effort.seconds is None:
            return self._work_done / self.work
        return (time.perf_counter() - self._started) / max(self._effort.seconds, 1e-9)

    def slices(self, share: float) -> Iterator[tuple[float, int]]:
        """For a run that takes this share of the budget: how far it has come, and the work of its next slice."""
        begin = self.spent
        share = min(share, 1 - begin)
        run_work = share * self.work
        work = max(run_work / SLICES_PER_RUN, min(run_work / FEWEST_SLICES, SMALL_SLICE_WORK))
        work = max(1000, int(min(work, LONGEST_SLICE_S * WORK_PER_SECOND)))
        while (spent := self.spent) < begin + share:
            self._effort.on_progress(spent)
            self._work_done += work
            yield (spent - begin) / share, work
