import io
import itertools
import logging
import time
import uuid
from concurrent.futures import ThreadPoolExecutor

import duckdb
import fsspec
import pyarrow.parquet as pq
import pytest

from schemas.errors import InputError
from tasks.publish import (
    OutputError,
    is_published,
    locks,
    published_dates,
    refresh_views,
    require_output,
    withdraw_day,
)
from tasks.publish.commit import transaction
from tasks.publish.store import open_store
from tests.builders import DAY
from tests.files import City
from tests.tasks.publish.crashes import NEW, OLD, RERUN, die, rerun, start, was_killed
from tests.tasks.publish.town import TONNES, publish, run_ids, town_config, town_day


@pytest.fixture(scope="module")
def s3_server():
    from moto.server import ThreadedMotoServer

    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    yield f"http://127.0.0.1:{server.get_host_and_port()[1]}"
    server.stop()


def use_s3(endpoint, patch):
    """Every S3 client of this process talks to the test's own server, and looks for no real credentials."""
    patch.setenv("AWS_EC2_METADATA_DISABLED", "true")
    settings = {"endpoint_url": endpoint, "key": "testing", "secret": "testing"}
    patch.setitem(fsspec.config.conf, "s3", settings | {"client_kwargs": {"region_name": "eu-west-1"}})


@pytest.fixture
def bucket(s3_server, monkeypatch):
    use_s3(s3_server, monkeypatch)
    name = uuid.uuid4().hex
    fsspec.filesystem("s3").mkdir(name)
    return f"s3://{name}"


@pytest.fixture(params=["memory", "file", pytest.param("s3", marks=pytest.mark.slow)])
def url(request, tmp_path):
    if request.param == "s3":
        return f"{request.getfixturevalue('bucket')}/city [1] süd"
    return f"{request.param}://{tmp_path}/out"


def test_a_url_serves_as_a_folder_does(url):
    config = town_config(url)
    require_output(config, town_day(config))
    publish(config, "first")
    day = publish(config, "second", districts=("01",))
    assert run_ids(config) == {"01": {"second"}, "Süd": {"first"}}
    assert (published_dates(config), is_published(config, day)) == ([DAY], True)
    filesystem, root = fsspec.url_to_fs(url, use_listings_cache=False)
    costs = pq.read_table(io.BytesIO(filesystem.cat_file(f"{root}/costs/{DAY}.parquet")))
    assert costs["tonnes"].to_pylist() == [6, 4]
    assert withdraw_day(config, DAY)
    left = [path for path in filesystem.find(root) if not path.endswith(".lock")]
    assert [path.split("/")[-3] for path in left] == ["history"] * 8


def test_a_lease_waits_for_a_living_holder_however_long_it_takes(tmp_path, monkeypatch):
    monkeypatch.setattr(locks, "HEARTBEAT_S", 0.01)
    monkeypatch.setattr(locks, "ABANDONED_AFTER_S", 0.3)
    events = []

    def hold(seconds):
        with open_store(town_config(f"memory://{tmp_path}")) as store, locks.locked(store, "day"):
            events.append("in")
            time.sleep(seconds)
            events.append("out")

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(hold, [1, 1]))
    assert events == ["in", "out", "in", "out"]


@pytest.mark.slow
def test_the_views_point_into_the_bucket(bucket, tmp_path):
    config, s3 = town_config(f"{bucket}/out"), fsspec.filesystem("s3", use_listings_cache=False)
    publish(config, "first")
    refresh_views(config)
    s3.get_file(f"{bucket}/out/wasteroute.duckdb", tmp_path / "copy.duckdb")
    with duckdb.connect(tmp_path / "copy.duckdb", config={"autoinstall_known_extensions": False}) as database:
        database.register_filesystem(s3)
        assert database.sql("SELECT tonnes FROM by_day").fetchall() == [(10,)]


@pytest.mark.slow
def test_a_missing_bucket_is_bad_input_and_is_not_created(bucket):
    config = town_config(f"{bucket}-misspelt/out")
    with pytest.raises(InputError, match="bucket"):
        require_output(config, town_day(config))
    assert not fsspec.filesystem("s3").exists(f"{bucket}-misspelt")


def test_a_stores_own_errors_become_a_sentence_without_the_password(monkeypatch):
    def drop_connection(*arguments, **options):
        raise RuntimeError("connection lost")

    monkeypatch.setattr(type(fsspec.filesystem("memory")), "pipe_file", drop_connection)
    with pytest.raises(OutputError, match=r"memory://city@lost cannot be used: connection lost"):
        publish(town_config("memory://city:secret@lost"), "first")


def rerun_on_s3(endpoint, url, run_id, fatal_request=None):
    from s3fs import S3FileSystem

    patch, call, requests = pytest.MonkeyPatch(), S3FileSystem._call_s3, itertools.count()

    async def counted(filesystem, method, *arguments, **options):
        if method in ("put_object", "copy_object", "delete_object") and next(requests) == fatal_request:
            die()
        return await call(filesystem, method, *arguments, **options)

    use_s3(endpoint, patch)
    patch.setattr(S3FileSystem, "_call_s3", counted)
    rerun(url, run_id)


@pytest.mark.slow
def test_killed_while_writing_to_a_bucket_the_day_keeps_one_whole_plan(s3_server, bucket, monkeypatch):
    monkeypatch.setattr(locks, "ABANDONED_AFTER_S", 0)
    publish(town_config(f"{bucket}/0"), "old")
    s3, outcomes = fsspec.filesystem("s3", use_listings_cache=False), []
    old_files = s3.cat(s3.find(f"{bucket}/0"))
    for request in itertools.count(1, 7):  # an odd stride, to stop both before and after a copy
        config = town_config(f"{bucket}/{request}")
        s3.pipe({key.replace("/0/", f"/{request}/", 1): content for key, content in old_files.items()})
        if not was_killed(rerun_on_s3, s3_server, config.output, "new", request):
            break
        outcomes.append(run_ids(config))
        assert is_published(config, town_day(config, TONNES if outcomes[-1] == OLD else RERUN))
    assert [runs for runs, _ in itertools.groupby(outcomes)] == [OLD, NEW]


@pytest.mark.slow
def test_two_machines_that_publish_one_date_leave_one_whole_plan(s3_server, bucket):
    processes = [start(rerun_on_s3, s3_server, bucket, name) for name in "abc"]
    for process in processes:
        process.join()
    config = town_config(bucket)
    assert [process.exitcode for process in processes] == [0, 0, 0]
    assert len(set.union(*run_ids(config).values())) == 1
    assert is_published(config, town_day(config, RERUN))


@pytest.mark.slow
def test_a_page_on_s3_has_its_content_type(bucket):
    with open_store(town_config(bucket)) as store, transaction(store, "pages") as commit:
        commit({"reports/index.html": b"<p>"})
    assert fsspec.filesystem("s3").info(f"{bucket}/reports/index.html")["ContentType"] == "text/html; charset=utf-8"


@pytest.mark.parametrize(
    "url", ["http://127.0.0.1/out", "zip://out", "tar://out", "simplecache::memory://a", "htp://a"]
)
def test_validate_refuses_an_output_that_plans_cannot_be_published_to(tmp_path, command, url):
    City(tmp_path).write("wasteroute.toml", f'output = "{url}"\nsites.path = "sites.csv"')
    done = command("validate", tmp_path)
    assert (done.returncode, "sftp://, ftp:// or smb://" in done.stderr) == (2, True)


def test_a_command_shows_the_output_without_its_password(tmp_path, command):
    City(tmp_path).write("wasteroute.toml", 'output = "memory://city:secret@nothing"')
    done = command("report", tmp_path)
    assert ("memory://city@nothing" in done.stderr, "secret" in done.stderr) == (True, False)
