"""Time and peak memory of reading tonnages: `python -m benchmarks.speed.ingest [ROWS ...]`.

Each size is one CSV file of timed weighings at 5,000 sites, about 2,700 a day. It is read in a process of its own,
once to parse it and once from the cache. Imports are not timed; their memory counts.
"""

import datetime as dt
import multiprocessing
import os
import resource
import sys
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from tasks.ingest import read_inputs
from tasks.settings import parse_config

SITES, ROWS_PER_DAY = 5000, 2740
SETTINGS = {"timezone": "Europe/Amsterdam", "sites": {"path": "sites.csv"}, "tonnages": {"path": "weighings.csv"}}


def write_city(folder: Path, rows: int) -> None:
    random = np.random.default_rng(1)
    ids = pa.array([f"S{number:05}" for number in range(SITES)])
    places = {"lon": random.uniform(4.8, 5.0, SITES), "lat": random.uniform(52.3, 52.4, SITES)}
    pd.DataFrame({"site_id": ids, "district": np.arange(SITES) % 8, **places}).to_csv(folder / "sites.csv", index=False)
    seconds = 1_451_606_400 + np.sort(random.integers(rows * 86_400 // ROWS_PER_DAY, size=rows))
    weighings = {
        "ticket": np.arange(rows),
        "date": pa.array(seconds, pa.timestamp("s", "UTC")),
        "site_id": ids.take(random.integers(SITES, size=rows)),
        "weight_kg": random.gamma(3, 130, rows).round(1),
    }
    pa.csv.write_csv(pa.table(weighings), folder / "weighings.csv")


def measure(folder: Path, since: dt.date | None) -> str:
    config = parse_config(SETTINGS, folder)
    wall_s, cpu_s = time.perf_counter(), time.process_time()
    inputs = read_inputs(config, since)
    wall_s, cpu_s = time.perf_counter() - wall_s, time.process_time() - cpu_s
    peak_gb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)
    return f"{wall_s:.2f} s ({cpu_s:.2f} s of CPU), {peak_gb:.2f} GB, {len(inputs.tonnages):,} collections"


def in_new_process(function: Callable[..., object], *arguments: object) -> object:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(function, *arguments).result()


def main() -> None:
    for rows in [int(argument) for argument in sys.argv[1:]] or [1_000_000, 10_000_000]:
        with tempfile.TemporaryDirectory() as name:
            os.environ["XDG_CACHE_HOME"] = name
            folder, last_weeks = Path(name), dt.date(2016, 1, 1) + dt.timedelta(rows // ROWS_PER_DAY - 112)
            in_new_process(write_city, folder, rows)
            print(f"{rows:,} rows, parsed: {in_new_process(measure, folder, None)}")
            print(f"{rows:,} rows, last 16 weeks from the cache: {in_new_process(measure, folder, last_weeks)}")


if __name__ == "__main__":
    main()
