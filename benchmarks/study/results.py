"""What is kept of each algorithm's runs: a JSON Lines file, with a line for each instance."""

import json
from pathlib import Path
from typing import NamedTuple

RESULTS = Path(__file__).parent / "results"


class Runs(NamedTuple):
    instance: str
    costs: list[float]  # by seed, from 1
    best_parts: dict[str, float]  # the best run's fixed, fuel and carbon cost
    curve: list[int] = []  # the mean best cost at each checkpoint
    stage_uses: list[list[int]] = []  # the mean of [stage, strategy]
    best_trips: list[list[list[tuple[float, float]]]] = []  # [truck, trip, stop]: km east and north
    seconds: float | None = None  # the mean wall time, where the runs were timed


def save(folder: Path, algorithm: str, runs: list[Runs]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    records = [{key: value for key, value in its_runs._asdict().items() if value} for its_runs in runs]
    _file(folder, algorithm).write_text("".join(json.dumps(record) + "\n" for record in records))


def load(folder: Path, algorithms: list[str]) -> dict[str, dict[str, Runs]]:
    """By algorithm and instance. An algorithm that has not been run is left out."""
    found = {}
    for algorithm in algorithms:
        if (file := _file(folder, algorithm)).exists():
            records = map(json.loads, file.read_text().splitlines())
            found[algorithm] = {record["instance"]: Runs(**record) for record in records}
    return found


def _file(folder: Path, algorithm: str) -> Path:
    return folder / f"{'-'.join(algorithm.lower().replace('+', ' ').replace(',', '').split())}.jsonl"
