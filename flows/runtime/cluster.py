"""Solve on a Dask cluster. A worker gets a job and its matrices, and needs neither our files nor Prefect's server."""

import logging
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib.util import find_spec
from typing import TYPE_CHECKING

from flows.runtime.progress import Advance, watcher
from schemas.config.operations import LOCAL_CLUSTER
from schemas.errors import InputError
from solver.native.code_cache import source_digest
from tasks.model.job import Job
from tasks.model.plan import Solution
from tasks.solve import solve
from tasks.travel.network import Travel

if TYPE_CHECKING:
    from distributed import Client

CONNECT_LIMIT_S = 15
NO_WORKER_LIMIT_S = 120
POLL_S = 0.2


class Cluster:
    def __init__(self, client: "Client") -> None:
        self._client = client

    def threads(self) -> int:
        return max(1, sum(self._client.nthreads().values()))

    def solve(self, job: Job, travel: Travel, threads: int, on_progress: Advance) -> Solution:
        """As `tasks.solve.solve`, on one thread. If its worker dies, Dask hands the job to another."""
        version = source_digest()
        future = self._client.submit(_solve_on_worker, _Payload(job, travel), version, pure=False)
        last_worker_seen = time.monotonic()
        try:
            while not future.done():
                on_progress(0)
                time.sleep(POLL_S)
                if self._client.nthreads():
                    last_worker_seen = time.monotonic()
                elif time.monotonic() - last_worker_seen > NO_WORKER_LIMIT_S:
                    raise TimeoutError(f"the Dask cluster has had no worker for {NO_WORKER_LIMIT_S} s")
            return future.result()
        finally:
            future.release()


class _Payload:
    """A plain class, since Dask would search a tuple, dict or dataclass for futures."""

    def __init__(self, job: Job, travel: Travel) -> None:
        self.job, self.travel = job, travel


@contextmanager
def open_cluster(address: str, local_workers: int) -> Iterator[Cluster]:
    require_dask()
    from prefect_dask import DaskTaskRunner

    if address == LOCAL_CLUSTER:
        size = {"n_workers": local_workers, "threads_per_worker": 1, "memory_limit": None}
        private = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": logging.CRITICAL}
        no_web = {"scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"}}
        runner = DaskTaskRunner(cluster_kwargs=size | private | no_web)
    else:
        runner = DaskTaskRunner(address=address, client_kwargs={"timeout": CONNECT_LIMIT_S})
    with ExitStack() as stack:
        with watcher().activity("Waiting for Dask workers"):
            try:
                client = stack.enter_context(runner).client
                client.wait_for_workers(1, timeout=NO_WORKER_LIMIT_S)
            except OSError as error:
                raise InputError(
                    f"workers.dask: no Dask worker answers at {address} ({error}); "
                    "start the scheduler and its workers, or remove the key"
                ) from None
        yield Cluster(client)


def require_dask() -> None:
    if find_spec("prefect_dask") is None:
        raise InputError("workers.dask needs the extra `dask`; install wasteroute[dask], or remove the key")


def _solve_on_worker(payload: _Payload, version: str) -> Solution:
    from distributed import get_worker

    worker = get_worker()
    if source_digest() != version:
        raise InputError(f"the Dask worker at {worker.address} has another solver; install one wasteroute everywhere")
    task = worker.state.tasks[worker.get_current_task()]

    def stop_if_abandoned(share: float) -> None:
        if task.state == "cancelled":
            raise InterruptedError("the run was stopped")

    return solve(payload.job, payload.travel, 1, stop_if_abandoned)
