"""Plan every residential street of a map with one command: `python -m benchmarks.speed.kerbside MAP [FLAG...]`."""

import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd


def main(roads: str, *flags: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-c", "from wasteroute.cli import main; main()", "kerbside", roads, folder, *flags]
        started = time.perf_counter()
        status = subprocess.run(command, check=False).returncode
        wall_s, usage = time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN)
        if status not in (0, 3):
            sys.exit(status)
        output = Path(folder, "out")
        costs, unserved = (pd.read_parquet(output / table) for table in ("costs", "unserved"))
        sheets = len(list(output.rglob("*.gpx")))
    total = costs[["sites", "vehicles", "trips", "km", "along_km"]].sum()
    print(
        f"{total['sites']:,.0f} stretches, {total['vehicles']:.0f} trucks, {total['trips']:.0f} trips, {sheets} tracks"
    )
    print(f"{total['km']:,.1f} km, of which {1 - total['along_km'] / total['km']:.1%} is driving through")
    print(*(f"{count} unserved: {reason}" for reason, count in unserved["reason"].value_counts().items()), sep="\n")
    cpu_s, peak_gb = usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1e6
    print(f"{wall_s:.0f} s on {os.cpu_count()} cores, {cpu_s:.0f} s of CPU, {peak_gb:.2f} GB in the largest process")


if __name__ == "__main__":
    main(*sys.argv[1:])
