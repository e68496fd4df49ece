"""What was taken for granted in reading the files, so that the user can check it."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from tasks.ingest.reading import Reading


@dataclass(frozen=True)
class Guess:
    section: str
    subject: str  # one of our columns, or such as "crs"
    guess: str
    files: tuple[str, ...]

    def __str__(self) -> str:
        return f"[{self.section}] {self.subject}: {self.guess}"


def guesses_in(readings: Iterable[Reading]) -> list[Guess]:
    files: dict[tuple[str, str, str], list[str]] = {}
    for reading in readings:
        for subject, guess in reading.guesses.items():
            files.setdefault((reading.section, subject, guess), []).append(reading.file)
    return [Guess(*key, tuple(names)) for key, names in files.items()]


def readings_for(readings: Sequence[Reading], date: dt.date) -> list[Reading]:
    """Those of the registry, and of the tonnage files that span the day; for a forecast day, the last before it."""
    dated = [reading for reading in readings if reading.days and reading.days[0] <= str(date)]
    last = min(str(date), max((reading.days[1] for reading in dated), default=""))
    return [r for r in readings if r.section != "tonnages"] + [r for r in dated if r.days[1] >= last]
