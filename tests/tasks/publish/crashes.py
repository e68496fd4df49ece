"""Real processes that publish a rerun, and that the operating system stops at a chosen step."""

import multiprocessing
import os
import signal
import sys
import tempfile
from pathlib import Path

import pyarrow.parquet as pq
import pyogrio

from tests.tasks.publish.town import publish, town_config

RERUN = {"01": (5.0,), "Süd": (6.0, 7.0)}
OLD, NEW = {"01": {"old"}, "Süd": {"old"}}, {"01": {"new"}, "Süd": {"new"}}
# Imported once, in the process that the others are forked from.
WARM = [f"tests.tasks.publish.{name}" for name in ("test_commit", "test_store")] + ["scipy.spatial", "s3fs"]


def start(function, *arguments):
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(WARM)
    process = context.Process(target=function, args=arguments)
    process.start()
    return process


def was_killed(function, *arguments):
    process = start(function, *arguments)
    process.join()
    assert process.exitcode in (0, -signal.SIGKILL, -signal.SIGXFSZ)
    return process.exitcode != 0


def die():
    os.kill(os.getpid(), signal.SIGKILL)


def before_change(output, step, act):
    """Act just before this process makes its n-th change to the folder, whichever code makes it."""
    steps = iter(range(sys.maxsize))

    def watch(event, arguments):
        is_change = event in ("os.rename", "os.remove") or (event == "open" and arguments[2] & os.O_CREAT)
        if is_change and str(arguments[0]).startswith(str(output)) and next(steps) == step:
            act()

    sys.addaudithook(watch)


def rerun(output, run_id="new"):
    publish(town_config(output), run_id, RERUN)


def require_whole_files(output):
    """Whatever a glob for tables or maps finds, at any depth, opens and holds all its rows."""
    files = [*output.rglob("*.parquet"), *output.rglob("*.gpkg")]
    history = list(output.glob("history/*/*"))
    assert len(set(files) - set(history)) == 14
    assert {file for file in output.glob("[!.]*/*") if file.is_file()} == set(files) - set(history)
    with tempfile.TemporaryDirectory() as folder:
        for file in files:
            # Given a path, Arrow and GDAL open it twice, and a rename in between would show them two files as one.
            copy = Path(folder, file.name)
            copy.write_bytes(file.read_bytes())
            rows = pyogrio.read_arrow(copy, layer="stops")[1] if file.suffix == ".gpkg" else pq.read_table(copy)
            rows.validate(full=True)
            if file.parent.name in ("gpkg", "stops") and file not in history:
                assert rows["tonnes"].to_numpy().sum() in (10, 18)
