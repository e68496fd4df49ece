"""Take several lanes through the slices of one run, side by side."""

from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from itertools import chain

from solver.search.budget import Budget

LEAST_WORK_FOR_A_THREAD = 50_000

Job = Callable[[], None]
JobsOf = Callable[[float, int], list[Job]]  # from the run's progress and the work for each lane, a job for each
Slices = Iterator[tuple[float, int]]


def run_slices(
    threads: Executor | None,
    lanes: int,
    budget: Budget,
    share: float,
    jobs_of: JobsOf,
    is_met: Callable[[], bool] = lambda: False,
) -> None:
    """The first lane runs on this thread, which would only wait. The run ends early once it `is_met`."""
    slices = _until(is_met, budget.slices(share))
    if threads and budget.is_timed:
        _run_freely(threads, lanes, slices, jobs_of)
    else:
        _run_in_step(threads, lanes, slices, jobs_of)


def _until(is_met: Callable[[], bool], slices: Slices) -> Slices:
    for its in slices:
        yield its
        if is_met():
            return


def _run_in_step(threads: Executor | None, lanes: int, slices: Slices, jobs_of: JobsOf) -> None:
    """All lanes end a slice before the next begins, so that a seed fixes the plan."""
    for progress, work in slices:
        first, *others = jobs_of(progress, work // lanes)
        if threads and work // lanes > LEAST_WORK_FOR_A_THREAD:
            others = [threads.submit(job).result for job in others]
        for finish in (first, *others):
            finish()


def _run_freely(threads: Executor, lanes: int, slices: Slices, jobs_of: JobsOf) -> None:
    """No lane waits for another. The first takes the slices, and the others repeat the one that it has reached."""
    if (reached := next(slices, None)) is None:
        return

    def follow(lane: int) -> None:
        while its := reached:
            jobs_of(*its)[lane]()

    slices = chain([reached], slices)
    followers = [threads.submit(follow, lane) for lane in range(1, lanes)]
    try:
        for its in _until(lambda: any(follower.done() for follower in followers), slices):  # done: it has failed
            reached = its
            jobs_of(*its)[0]()
    finally:
        reached = None
    for follower in followers:
        follower.result()
