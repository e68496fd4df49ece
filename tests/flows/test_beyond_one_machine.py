"""A real Dask scheduler with two worker processes, and a real S3 server, all on 127.0.0.1."""

import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pandas as pd
import pytest

from flows.backfill import backfill
from flows.day import plan_day
from flows.runtime import cluster
from schemas.errors import InputError
from tests.town import MONDAY, TUESDAY, WEDNESDAY, eventually, finished, free_port, started

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("prefect")]
SILENT = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


@pytest.fixture(scope="module")
def dask(tmp_path_factory):
    """A client, and the workers' processes by name. Those start in an empty folder, and know of no Prefect server."""
    from distributed import Client

    port, elsewhere = free_port(), {"cwd": tmp_path_factory.mktemp("elsewhere"), **SILENT}
    private = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    address = f"tcp://127.0.0.1:{port}"
    with ExitStack() as stack:
        stack.enter_context(started("dask", "scheduler", "--port", port, *private, **elsewhere))
        worker = ("worker", address, "--nthreads", 1, "--no-nanny", *private)
        workers = {name: stack.enter_context(started("dask", *worker, "--name", name, **elsewhere)) for name in "ab"}
        client = stack.enter_context(Client(address, timeout=120, set_as_default=False))
        client.wait_for_workers(2, timeout=120)
        yield client, workers


def stops(town):
    return town.table("stops").drop(columns="run_id")


def busy_workers(client):
    names = {address: worker["name"] for address, worker in client.scheduler_info()["workers"].items()}
    executing = client.run(lambda dask_worker: dask_worker.state.executing_count)
    return [names[address] for address, count in executing.items() if count]


@pytest.mark.parametrize("algorithm", ["capso", "capso-plus"])
def test_dask_gives_the_plans_of_threads(town, dask, algorithm):
    plan_day(str(town.folder), MONDAY, algorithm=algorithm)
    on_threads = stops(town)
    town.configure(f'[workers]\ndask = "{dask[0].scheduler.address}"')

    assert plan_day(str(town.folder), MONDAY, algorithm=algorithm).status == "planned"
    pd.testing.assert_frame_equal(stops(town), on_threads)


def test_a_worker_with_another_solver_is_refused(town, dask, monkeypatch):
    town.configure(f'[workers]\ndask = "{dask[0].scheduler.address}"')
    monkeypatch.setattr(cluster, "source_digest", lambda: "newer")

    with pytest.raises(InputError, match="another solver"):
        plan_day(str(town.folder), MONDAY)


def test_a_run_that_is_stopped_frees_the_workers(town, dask):
    client, _ = dask
    town.configure(f'[workers]\ndask = "{client.scheduler.address}"')
    with started("wasteroute", "run", town.folder, "--date", MONDAY, "--seconds", 3600):
        eventually(lambda: busy_workers(client))

    assert eventually(lambda: not busy_workers(client), patience_s=60)


def test_the_job_of_a_killed_worker_goes_to_the_other(town, dask):
    client, workers = dask
    town.configure(f'[workers]\ndask = "{client.scheduler.address}"')
    with ThreadPoolExecutor() as background:
        killed = background.submit(lambda: workers[eventually(lambda: busy_workers(client))[0]].kill())
        summary = plan_day(str(town.folder), MONDAY, seconds=3)
        killed.result()

    assert len(client.nthreads()) == 1
    assert (summary.status, town.table("costs").tonnes.sum()) == ("planned", 10)


def test_a_local_cluster_plans_a_backfill(town):
    town.configure('[workers]\ndask = "local"\nthreads = 1')

    assert backfill(str(town.folder), MONDAY, TUESDAY).status == "planned"
    assert town.table("costs").tonnes.sum() == 20


def test_a_scheduler_that_is_down_is_named(town, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_LIMIT_S", 0.5)
    town.configure(f'[workers]\ndask = "tcp://127.0.0.1:{free_port()}"')

    with pytest.raises(InputError, match=r"workers\.dask: no Dask worker answers"):
        plan_day(str(town.folder), MONDAY)


def test_inputs_and_outputs_in_an_object_store(town):
    import s3fs
    from moto.server import ThreadedMotoServer

    server = ThreadedMotoServer("127.0.0.1", port := free_port(), verbose=False)
    url = f"http://127.0.0.1:{port}"
    account = {"AWS_ACCESS_KEY_ID": "test", "AWS_SECRET_ACCESS_KEY": "test", "AWS_DEFAULT_REGION": "us-east-1"}
    environment = account | {"AWS_ENDPOINT_URL": url, "AWS_EC2_METADATA_DISABLED": "true"}
    server.start()
    try:
        bucket = s3fs.S3FileSystem(endpoint_url=url, key="test", secret="test", use_listings_cache=False)
        bucket.mkdir("city")
        for path in [town.folder / "sites.csv", *town.folder.glob("tonnages/*")]:
            bucket.pipe(f"city/{path.relative_to(town.folder)}", path.read_bytes())
            path.unlink()
        town.config.write_text(town.config.read_text().replace('path = "', 'path = "s3://city/'))
        arguments = ("backfill", town.folder, "--from", MONDAY, "--to", WEDNESDAY, "--output", "s3://city/out")
        first = finished("wasteroute", *arguments, env=environment)
        assert first.returncode == 0, first.stderr

        tuesday = f"city/tonnages/{TUESDAY}.csv"
        bucket.pipe(tuesday, bucket.cat(tuesday).replace(b"south-0,1", b"south-0,2"))
        second = finished("wasteroute", *arguments, env=environment)

        assert "1 day planned (1 plan), 2 up to date" in second.stdout, second.stderr
        assert pd.read_parquet(f"city/out/costs/{TUESDAY}.parquet", filesystem=bucket).tonnes.sum() == 11
        assert all(bucket.exists(f"city/out/{path}") for path in (f"gpkg/{MONDAY}.gpkg", "reports/index.html"))
        assert not town.out.exists()
    finally:
        server.stop()
