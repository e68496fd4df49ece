"""What a comparison keeps of each day. The plans go, so that memory does not grow with the range."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from schemas.wording import count_of
from tasks.compare.changes import differs_only_in_prices
from tasks.compare.days import ComparedDay, day_rows
from tasks.compare.maps import map_data
from tasks.compare.scenarios import Request
from tasks.compare.totals import total_rows
from tasks.cost.tabulate import Row
from tasks.model.day import Day

MAPPED_DAYS = 14  # the first so many; more would make the page too large to mail


@dataclass
class Findings:
    request: Request
    run_id: str
    days: list[Row] = field(default_factory=list)  # of `comparison_days`
    maps: dict[str, list[dict[str, Any] | None]] = field(default_factory=dict)  # by date, then config
    warnings: list[str] = field(default_factory=list)

    @property
    def totals(self) -> list[Row]:
        """The rows of `comparisons`."""
        span = {"date": self.request.first, "last_date": self.request.last}
        base = self.request.base.config
        only_repriced = [name for name, config in self.request.scenarios if differs_only_in_prices(base, config)]
        return [row | span | self._label for row in total_rows(self.days, only_repriced)]

    @property
    def shown_days(self) -> list[Row]:
        return [row for row in self.days if row["repeat"] == 1]

    @property
    def problems(self) -> list[str]:
        """Why a config does not serve all that is due."""
        return [
            f"{row['date']}, {row['config']}: {row['error'] or count_of(row['unserved_sites'], 'site') + ' unserved'}"
            for row in self.shown_days
            if row["status"] != "planned"
        ]

    @property
    def notes(self) -> list[str]:
        notes = list(self.request.notes)
        if skipped := len(self.request.dates) - len({row["date"] for row in self.days}):
            notes.append(f"Left out, since no config has input for them: {count_of(skipped, 'day')} of the range.")
        if any(row["estimated"] for row in self.days):
            notes.append("Some weights are blank in the input, and were forecast.")
        return notes

    def add(self, day: ComparedDay) -> None:
        rows = [row | self._label for row in day_rows(day)]
        self.days += rows
        self._warn(text for attempt in day.shown if isinstance(attempt.day, Day) for text in attempt.day.warnings)
        self._warn(
            f"{day.date}, {row['config']}, seed {row['seed']}: {row['error']}"
            for row in rows
            if row["repeat"] > 1 and row["error"] and row["status"] != "missing"
        )
        if len(self.maps) < MAPPED_DAYS:
            drawn = [map_data(attempt) for attempt in day.shown]
            self.maps[str(day.date)] = [data for data, _ in drawn]
            self._warn(text for _, warnings in drawn for text in warnings)

    @property
    def _label(self) -> Row:
        return {"comparison": self.request.name, "run_id": self.run_id}

    def _warn(self, warnings: Iterable[str]) -> None:
        self.warnings = list(dict.fromkeys([*self.warnings, *warnings]))
