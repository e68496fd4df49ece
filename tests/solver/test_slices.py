"""Lanes side by side: in step at a counted effort, and freely under a time limit."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from threading import Event

import pytest

from solver.params import Effort
from solver.search.budget import Budget
from solver.search.slices import run_slices

UNENDING = Effort(seconds=3600, threads=2)


def run(effort, job, is_met=lambda: False):
    def jobs_of(progress, work):
        return [partial(job, lane, progress) for lane in range(2)]

    with ThreadPoolExecutor(2) as threads:
        run_slices(threads, 2, Budget(0, effort), 1, jobs_of, is_met)


def test_at_a_counted_effort_each_lane_takes_each_slice_once():
    taken = [], []
    run(Effort(work=10**8), lambda lane, progress: taken[lane].append(progress))
    assert taken[0] == taken[1] == sorted(set(taken[0]))
    assert len(taken[0]) >= 100


def test_under_a_time_limit_no_lane_waits_for_another():
    slices, is_ahead = Counter(), Event()

    def job(lane, progress):
        slices[lane] += 1
        if lane == 0:
            assert is_ahead.wait(60)
        elif slices[lane] == 3:
            is_ahead.set()

    run(UNENDING, job, is_ahead.is_set)
    assert slices[0] == 1
    assert slices[1] >= 3


@pytest.mark.parametrize("failing", [0, 1])
def test_a_failure_on_either_lane_ends_the_run(failing):
    def job(lane, progress):
        if lane == failing:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        run(UNENDING, job)
