"""A folder of results: runs.csv, which only grows, and each run's routes."""

import csv
import json
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pandas as pd

from benchmarks.run import Key, Run
from schemas.errors import InputError
from tasks.model.job import Job
from tasks.model.plan import Route, Solution, Unserved, Visit

COLUMNS = [
    *Key._fields,
    *("status", "score", "trucks", "seconds", "budget_s", "given_trucks"),
    *("best_known", "best_trucks", "sites", "set_size", "detail", "machine"),
]


class Results:
    def __init__(self, folder: Path) -> None:
        self.folder, self.file = folder, folder / "runs.csv"

    def read(self) -> pd.DataFrame:
        """The last row of each run."""
        if not self.file.exists():
            return pd.DataFrame(columns=COLUMNS)
        rows = pd.read_csv(self.file, dtype={"instance": str, "version": str})
        return rows.drop_duplicates(list(Key._fields), keep="last")

    def done(self) -> set[Key]:
        """A run that crashed is tried again."""
        return set(keys_of(self.read().query("status != 'failed'")))

    def add(self, run: Run, row: dict[str, Any], solution: Solution | None) -> None:
        (self.folder / "routes").mkdir(parents=True, exist_ok=True)
        if solution is not None:
            self._routes_file(run.key).write_text(json.dumps(_by_name(run.instance.job, solution)))
        with self.file.open("a", newline="", encoding="utf-8") as file:
            writer = csv.DictWriter(file, COLUMNS, lineterminator="\n")
            if file.tell() == 0:
                writer.writeheader()
            writer.writerow(row)

    def solution(self, key: Key, job: Job) -> Solution:
        """Places are stored by name, so the job may list them in another order than the one that was solved."""
        if not (file := self._routes_file(key)).exists():
            raise InputError(f"{file} does not exist; make the run again in an empty folder of results")
        stored = json.loads(file.read_text())
        index = {(place.kind, place.id): number for number, place in enumerate(job.places)}
        vehicles = {vehicle.id: vehicle for vehicle in job.vehicles}
        routes = tuple(
            Route(vehicles[vehicle], tuple(Visit(index[kind, name], *lifted) for kind, name, *lifted in visits))
            for vehicle, visits in stored["routes"]
        )
        unserved = tuple(Unserved(index["site", name], tonnes, why) for name, tonnes, why in stored["unserved"])
        return Solution(routes, unserved, stored["seconds"])

    def _routes_file(self, key: Key) -> Path:
        return self.folder / "routes" / f"{quote('_'.join(map(str, key)), safe='@')}.json"


def keys_of(rows: pd.DataFrame) -> list[Key]:
    return [Key(**row) for row in rows[list(Key._fields)].to_dict("records")]


def _by_name(job: Job, solution: Solution) -> dict[str, Any]:
    return {
        "routes": [
            (route.vehicle.id, [(job.places[at].kind, job.places[at].id, *lifted) for at, *lifted in route.visits])
            for route in solution.routes
        ],
        "unserved": [(job.places[at].id, tonnes, reason) for at, tonnes, reason in solution.unserved],
        "seconds": solution.seconds,
    }
