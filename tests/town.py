"""A workspace of two small districts, and ways to run the command on it and read what it publishes."""

import contextlib
import datetime as dt
import os
import socket
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import psutil

MONDAY, TUESDAY, WEDNESDAY = (dt.date(2020, 3, day) for day in (2, 3, 4))
SITES = {"north": 6, "south": 4}
CONFIG = """
timezone = "Europe/Amsterdam"
[sites]
path = "sites.csv"
[tonnages]
path = "tonnages/*.csv"
unit = "t"
[solver]
algorithm = "capso"
[forecast]
overflow_risk = 0.5
[[depots]]
id = "yard"
lon = 4.90
lat = 52.37
[[stations]]
id = "tip"
lon = 4.88
lat = 52.38
[[vehicles]]
id = "truck"
depot = "yard"
capacity_t = 4
tare_t = 10
fixed_cost = 100
cost_per_km = 1
shift_h = 8
"""
SCRIPTS = Path(sys.executable).parent
REPOSITORY = Path(__file__).parents[1]


class Town:
    """Each site has 1 t on each of the days."""

    def __init__(self, folder, days=(MONDAY, TUESDAY, WEDNESDAY)):
        self.folder, self.out, self.config = folder, folder / "out", folder / "wasteroute.toml"
        (folder / "tonnages").mkdir(parents=True)
        self.config.write_text(CONFIG)
        rows = [
            (f"{district}-{n}", district, 4.89 + 0.004 * (n * 3 % 7), 52.37 + side * 0.003 * (n + 1))
            for side, (district, sites) in zip((1, -1), SITES.items(), strict=True)
            for n in range(sites)
        ]
        self.sites = pd.DataFrame(rows, columns=["site_id", "district", "lon", "lat"]).round(5)
        self.sites.to_csv(folder / "sites.csv", index=False)
        for day in days:
            self.weigh(day)

    def weigh(self, day, changes=None, districts=SITES):
        tonnes = dict.fromkeys(self.sites.site_id[self.sites.district.isin(list(districts))], 1) | (changes or {})
        draft = self.folder / "draft"
        pd.DataFrame({"date": day, "site_id": list(tonnes), "tonnes": tonnes.values()}).to_csv(draft, index=False)
        draft.replace(self.tonnages(day))

    def tonnages(self, day):
        return self.folder / "tonnages" / f"{day}.csv"

    def configure(self, lines):
        self.config.write_text(f"{self.config.read_text()}\n{lines}\n")

    def move_out_of_reach(self, site_id):
        """No shift of 2 h gets there and back."""
        self.sites.loc[self.sites.site_id == site_id, "lat"] = 52.67
        self.sites.to_csv(self.folder / "sites.csv", index=False)
        self.config.write_text(self.config.read_text().replace("shift_h = 8", "shift_h = 2"))

    def table(self, name):
        return pd.concat(map(pd.read_parquet, sorted((self.out / name).glob("*.parquet"))), ignore_index=True)

    def run_ids(self):
        return self.table("costs").set_index(["date", "district"]).run_id.to_dict()

    def published(self):
        return {path: path.read_bytes() for path in self.out.glob("[!._]*/*.*") if path.suffix in (".parquet", ".gpkg")}


@contextlib.contextmanager
def started(program, *arguments, env=None, **options):
    """A process of this environment, which is killed with all its children when the block ends."""
    command = [SCRIPTS / program, *map(str, arguments)]
    environment = os.environ | {"PYTHONPATH": str(REPOSITORY)} | (env or {})
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with psutil.Popen(command, env=environment, text=True, **pipes | options) as process:
        try:
            yield process
        finally:
            with contextlib.suppress(psutil.NoSuchProcess):
                for member in [*process.children(recursive=True), process]:
                    with contextlib.suppress(psutil.NoSuchProcess):
                        member.kill()


def finished(program, *arguments, **options):
    with started(program, *arguments, **options) as process:
        stdout, stderr = process.communicate(timeout=600)
        return subprocess.CompletedProcess(arguments, process.returncode, stdout, stderr)


def eventually(probe, patience_s=400, pause_s=0.2):
    """What `probe` returns, once that is true."""
    deadline = time.monotonic() + patience_s
    while not (found := probe()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(pause_s)
    return found


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]
