import dataclasses
import threading

import pytest
from prefect import flow

from flows.runtime import warm_up, workers
from flows.runtime.progress import Watcher, watched_by
from tasks.model.plan import Solution
from tests.builders import flat_job, flat_travel, site


def jobs_of(*sizes, threads):
    config = {"workers": {"threads": threads}, "solver": {"algorithm": "capso"}}
    jobs = [flat_job([site(f"s{n}", n, 1) for n in range(size)], **config) for size in sizes]
    return [dataclasses.replace(job, district=f"d{len(job.sites)}") for job in jobs]


@pytest.fixture
def plan_with(prefect, monkeypatch):
    """Plans jobs with a stand-in for the solver."""

    def plan_job(job, solve):
        solve(job, flat_travel(job))
        return workers.Plan(job, ())

    def plan(solve, jobs, then=workers.collect):
        monkeypatch.setattr(workers, "solve", lambda *arguments: solve(*arguments) or Solution(()))

        @flow
        def planning():
            with workers.open_workers(jobs[0].config, plan_job) as pool:
                results.extend(then(pool.submit(jobs)))

        results = []
        planning()
        return results

    return plan


def test_the_largest_job_starts_first_and_plans_keep_their_order(plan_with):
    started = []
    plans = plan_with(lambda job, *_: started.append(job.district), jobs_of(2, 5, 3, threads=1))

    assert started == ["d5", "d3", "d2"]
    assert [plan.job.district for plan in plans] == ["d2", "d5", "d3"]


def test_jobs_run_side_by_side_on_one_thread_per_core(plan_with):
    together, threads = threading.Barrier(2, timeout=60), set()

    def solve(*_):
        threads.add(threading.get_ident())
        together.wait()

    assert [plan.error for plan in plan_with(solve, jobs_of(1, 2, 3, 4, 5, 6, threads=2))] == [None] * 6
    assert len(threads) == 2


@pytest.mark.parametrize(("sizes", "each"), [((3,), 4), ((3, 2), 2), ((4, 3, 2), 1)])
def test_spare_cores_go_to_the_searches(plan_with, sizes, each):
    together, given = threading.Barrier(len(sizes), timeout=60), []

    def solve(job, travel, threads, on_progress):
        given.append(threads)
        together.wait()

    plan_with(solve, jobs_of(*sizes, threads=4))
    assert given == [each] * len(sizes)


def test_a_flow_that_fails_stops_its_searches(plan_with):
    searching, outcomes = threading.Event(), []

    def search_for_ever(job, travel, threads, on_progress):
        searching.set()
        try:
            while True:
                on_progress(0.5)
        finally:
            outcomes.append(job.district)

    with pytest.raises(ZeroDivisionError):
        plan_with(search_for_ever, jobs_of(2, 1, threads=1), then=lambda _: searching.wait(60) / 0)
    assert outcomes == ["d2"]


@pytest.mark.parametrize("compiled", [False, True])
def test_only_a_first_compilation_is_announced(monkeypatch, compiled):
    lines, listener = [], Watcher()
    listener.say = lines.append
    monkeypatch.setattr(warm_up, "is_compiled", lambda algorithm: compiled)
    monkeypatch.setattr(warm_up, "compile_solver", lambda algorithm: None)
    with watched_by(listener):
        warm_up._compilation.__wrapped__("capso").result()

    assert len(lines) == (0 if compiled else 1)
