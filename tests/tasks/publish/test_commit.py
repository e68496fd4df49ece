import errno
import itertools
import os
import shutil
import signal
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pyarrow.parquet as pq
import pytest

from schemas.errors import InputError
from schemas.tables.catalogue import PLAN_TABLES
from tasks.model.plan import Plan
from tasks.publish import (
    OutputError,
    is_published,
    publish_day,
    require_output,
    stale_jobs,
    withdraw_day,
    write_file,
)
from tasks.publish.store import LocalStore
from tasks.publish.stored_day import StoredDay
from tests.builders import DAY
from tests.tasks.publish.crashes import (
    NEW,
    OLD,
    RERUN,
    before_change,
    die,
    require_whole_files,
    rerun,
    start,
    was_killed,
)
from tests.tasks.publish.town import (
    TONNES,
    days_later,
    history_rows,
    publish,
    published_files,
    run_ids,
    town_config,
    town_day,
)

DISK_FULL = OSError(errno.ENOSPC, "No space left on device")


@pytest.fixture
def output(tmp_path):
    publish(town_config(tmp_path / "out"), "old")
    return tmp_path / "out"


def copies(output):
    for step in itertools.count():
        yield step, shutil.copytree(output, output.with_name(f"step-{step}"))


def runs_on_disk(output):
    """As another program sees them, without any mending."""
    files = [output / f"{table.name}/{DAY}.parquet" for table in PLAN_TABLES]
    return {run_id for file in files for run_id in pq.read_table(file)["run_id"].to_pylist()}


def rows_of_run(output, run_id):
    """Its rows of each plan table, whether they stand or are in the history."""
    found = set()
    for table in PLAN_TABLES:
        for file in output.glob(f"**/{table.name}/{DAY}.parquet"):
            rows = pq.read_table(file, columns=table.schema.names).to_pylist()
            found |= {(table.name, *row.values()) for row in rows if row["run_id"] == run_id}
    return found


def fail_every_district(config):
    day = town_day(config, RERUN)
    publish_day(config, day, [Plan.failed(job, "no solver") for job in day.jobs], "failed")


def rerun_until_killed(output, step):
    before_change(output, step, die)
    rerun(output)


def rerun_until_amid_the_renames(output):
    """Killed when two of the plan tables are new."""
    targets, renames = {str(output / f"{table.name}/{DAY}.parquet") for table in PLAN_TABLES}, itertools.count()

    def watch(event, arguments):
        if event == "os.rename" and str(arguments[1]) in targets and next(renames) == 2:
            die()

    sys.addaudithook(watch)
    rerun(output)


def mend_until_killed(output, step):
    before_change(output, step, die)
    fail_every_district(town_config(output))


def withdraw_until_killed(output, step):
    before_change(output, step, die)
    withdraw_day(town_config(output), DAY)


def rerun_until_disk_is_full(output, step):
    def refuse():
        raise DISK_FULL

    before_change(output, step, refuse)
    try:
        rerun(output)
    except OutputError:
        die()


def rerun_with_files_limited_to(output, size):
    """The kernel stops the process in the middle of the first write that passes the limit."""
    import resource

    def limit():
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))

    before_change(output / ".wasteroute/staging", 0, limit)
    rerun(output)


@pytest.mark.slow
@pytest.mark.parametrize("interrupted_rerun", [rerun_until_killed, rerun_until_disk_is_full])
def test_stopped_at_any_step_the_day_keeps_one_whole_plan_though_the_next_run_fails(output, interrupted_rerun):
    seen = set()
    for step, copy in copies(output):
        if not was_killed(interrupted_rerun, copy, step):
            break
        require_whole_files(copy)
        before, config = runs_on_disk(copy), town_config(copy)
        seen.add(frozenset(before))
        assert rows_of_run(copy, "old") == rows_of_run(output, "old")
        fail_every_district(config)
        [run_id] = runs_on_disk(copy)
        assert stale_jobs(config, town_day(config, {"old": TONNES, "new": RERUN}[run_id])) == []
        assert StoredDay(LocalStore(str(copy)), DAY, config.zone).is_complete
        assert len(history_rows(copy, "stops")) == (14 if run_id == "new" else 0)
        assert run_id == "new" or before == {"old"}
        assert not any((copy / ".wasteroute/staging").iterdir())
    assert seen == {frozenset(runs) for runs in (["old"], ["old", "new"], ["new"])}


@pytest.mark.slow
def test_the_run_that_mends_may_be_killed_too(output):
    assert was_killed(rerun_until_amid_the_renames, output)
    assert runs_on_disk(output) == {"old", "new"}
    for step, copy in copies(output):
        killed = was_killed(mend_until_killed, copy, step)
        require_whole_files(copy)
        assert run_ids(town_config(copy)) == NEW
        if not killed:
            break


@pytest.mark.slow
def test_a_run_of_another_date_mends_the_day(output):
    assert was_killed(rerun_until_amid_the_renames, output)
    publish(town_config(output), "tomorrow", date=days_later(1))
    assert runs_on_disk(output) == {"new"}


@pytest.mark.slow
def test_a_killed_withdrawal_leaves_all_or_nothing(output):
    before = published_files(output)
    for step, copy in copies(output):
        killed = was_killed(withdraw_until_killed, copy, step)
        config = town_config(copy)
        require_output(config, town_day(config))
        after = published_files(copy)
        assert after == before or all(path.startswith("history/") for path in after)
        assert rows_of_run(copy, "old") == rows_of_run(output, "old")
        if not killed:
            break


@pytest.mark.slow
def test_half_a_written_file_is_never_seen_and_is_cleared_away(output):
    before, config = published_files(output), town_config(output)
    assert was_killed(rerun_with_files_limited_to, output, 50_000)
    assert max(file.stat().st_size for file in (output / ".wasteroute/staging").iterdir()) == 50_000
    assert published_files(output) == before
    require_output(config, town_day(config, date=days_later(1)))
    assert not any((output / ".wasteroute/staging").iterdir())


def rerun_often(output, name):
    for number in range(5):
        rerun(output, f"{name}-{number}")


@pytest.mark.slow
def test_two_runs_of_one_date_leave_one_whole_plan(output):
    processes = [start(rerun_often, output, name) for name in "ab"]
    while any(process.is_alive() for process in processes):
        require_whole_files(output)
    assert [process.exitcode for process in processes] == [0, 0]
    assert runs_on_disk(output) in ({"a-4"}, {"b-4"})
    assert is_published(town_config(output), town_day(town_config(output), RERUN))


def test_districts_published_at_once_all_arrive(tmp_path):
    config, tonnes = town_config(tmp_path), dict.fromkeys("abcd", (1.0,))
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda district: publish(config, district, tonnes, districts=(district,)), tonnes))
    assert run_ids(config) == {district: {district} for district in tonnes}


def test_a_full_disk_changes_nothing_and_says_so(output, monkeypatch):
    before, writes = published_files(output), itertools.count()

    def fsync(descriptor):
        if next(writes) >= 5:
            raise DISK_FULL

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(OutputError, match=r"No space left.*free some space"):
        rerun(output)
    assert published_files(output) == before
    assert not any((output / ".wasteroute/staging").iterdir())


def test_a_folder_in_a_files_place_is_found_before_anything_changes(output):
    (output / f"runs/{DAY}.parquet").unlink()
    (output / f"runs/{DAY}.parquet").mkdir()
    before = published_files(output)
    with pytest.raises(InputError, match=r"runs/2026-03-02\.parquet"):
        rerun(output)
    assert published_files(output) == before


@pytest.mark.parametrize("location", ["{folder}/a file", "{folder}/a file/out", "nowhere://bucket/out"])
def test_an_impossible_output_is_bad_input(tmp_path, location):
    (tmp_path / "a file").touch()
    config = town_config(location.format(folder=tmp_path))
    with pytest.raises(InputError, match="the output"):
        require_output(config, town_day(config))


def test_a_tables_folder_may_be_on_another_disk(output):
    if not os.access("/dev/shm", os.W_OK) or Path("/dev/shm").stat().st_dev == output.stat().st_dev:
        pytest.skip("no second file system")
    with tempfile.TemporaryDirectory(dir="/dev/shm") as elsewhere:
        (output / "stops").symlink_to(shutil.move(output / "stops", elsewhere))
        assert run_ids(town_config(output)) == OLD
        rerun(output)
        assert run_ids(town_config(output)) == NEW


def write_until_killed(output, step):
    before_change(output, step, die)
    write_file(town_config(output), "reports/index.html", b"new")


@pytest.mark.slow
def test_any_other_file_is_whole_too(tmp_path):
    write_file(town_config(tmp_path / "out"), "reports/index.html", b"old")
    seen = []
    for step, copy in copies(tmp_path / "out"):
        killed = was_killed(write_until_killed, copy, step)
        seen.append(published_files(copy))
        if not killed:
            break
    assert [files for files, _ in itertools.groupby(seen)] == [{"reports/index.html": c} for c in (b"old", b"new")]
