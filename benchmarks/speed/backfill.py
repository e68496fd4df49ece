"""How well a backfill uses the cores, how quick a rerun is, and whether memory grows with the range.

python -m benchmarks.speed.backfill WORKSPACE --from 2020-01-01
"""

import argparse
import datetime as dt
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import psutil
from prefect.settings import get_current_settings

from flows.runtime.server import prefect_server
from tasks.cores import usable_cores
from tasks.settings import load_config
from tasks.solve import compile_solver

COMMAND = [sys.executable, "-c", "from wasteroute.cli import main; main()", "backfill"]


class Measure(NamedTuple):
    wall_s: float
    peak_mb: float


def backfill(workspace: Path, first: dt.date, days: int, output: Path, flags: list[str]) -> Measure:
    """The whole command, as a user runs it, but with Prefect's server already up."""
    last = first + dt.timedelta(days=days - 1)
    arguments = [workspace, "--from", first, "--to", last, "--output", output, *flags]
    environment = psutil.Process().environ() | get_current_settings().to_environment_variables(exclude_unset=True)
    started, peak_bytes = time.perf_counter(), 0
    with tempfile.TemporaryFile("w+") as log:
        process = psutil.Popen([*COMMAND, *map(str, arguments)], env=environment, stdout=log, stderr=subprocess.STDOUT)
        while process.status() != psutil.STATUS_ZOMBIE:
            peak_bytes = max(peak_bytes, process.memory_info().rss)
            time.sleep(0.02)
        if process.wait() not in (0, 3):
            log.seek(0)
            sys.exit(log.read())
    return Measure(time.perf_counter() - started, peak_bytes / 1e6)


def measure_cores(workspace: Path, first: dt.date, days: int, flags: list[str]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        planned = backfill(workspace, first, days, Path(folder), flags)
        runs = pd.read_parquet(Path(folder) / "runs")
        rerun = backfill(workspace, first, days, Path(folder), flags)
    share = runs["seconds"].sum() / (planned.wall_s * usable_cores())
    print(f"{days} days, {len(runs)} plans: {planned.wall_s:.1f} s, {usable_cores()} cores {share:.1%} in the solver")
    print(f"rerun: {rerun.wall_s:.1f} s", flush=True)


def measure_memory(workspace: Path, first: dt.date, days: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        peak_mb = backfill(workspace, first, days, Path(folder), ["--seconds", "0.02"]).peak_mb
    print(f"{days} days: peak memory {peak_mb:.0f} MB", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workspace", type=Path)
    parser.add_argument("--from", dest="first", type=dt.date.fromisoformat, required=True)
    parser.add_argument("--days", type=int, default=30, help="for the cores and the rerun; 0 skips them")
    parser.add_argument("--seconds", help="per district; the solver's own effort if absent")
    parser.add_argument("--memory-days", type=int, nargs="*", default=[18, 180])
    options = parser.parse_args()
    compile_solver(load_config(options.workspace).solver.algorithm)
    with prefect_server():
        if options.days:
            flags = ["--seconds", options.seconds] if options.seconds else []
            measure_cores(options.workspace, options.first, options.days, flags)
        for days in options.memory_days:
            measure_memory(options.workspace, options.first, days)


if __name__ == "__main__":
    main()
