"""How the solvers compare on one set at one time limit."""

import math
from dataclasses import dataclass
from typing import Self

import pandas as pd

from benchmarks.solvers import CHALLENGER, OURS, SOLVERS

TIE = 1e-6  # relative; sums of the same legs in another order differ by less


@dataclass(frozen=True)
class Standings:
    runs: pd.DataFrame
    longer_runs: pd.DataFrame | None = None  # of the same set, with more time

    @classmethod
    def of(cls, rows: pd.DataFrame) -> Self:
        """Of the time limits that were run, the one nearest to the set's own."""
        factor = min(rows["time_factor"].unique(), key=lambda factor: abs(math.log(factor)))
        runs = rows[rows["time_factor"] == factor].sort_values(["sites", "instance", "seed"])
        return cls(runs, rows[rows["time_factor"] > factor])

    @property
    def name(self) -> str:
        return str(self.runs["set"].iloc[0])

    @property
    def solvers(self) -> list[str]:
        return [solver for solver in SOLVERS if (self.runs["solver"] == solver).any()]

    @property
    def peers(self) -> list[str]:
        return [solver for solver in self.solvers if solver not in OURS]

    @property
    def instances(self) -> pd.DataFrame:
        return self.runs.drop_duplicates("instance").set_index("instance")[["sites", "best_known", "best_trucks"]]

    def runs_of(self, solver: str) -> pd.DataFrame:
        return self.runs[self.runs["solver"] == solver]

    def mean(self, solver: str) -> pd.Series:
        """By instance that the solver ran on, over its valid runs; NaN if it has none."""
        runs = self.runs_of(solver)
        return runs["score"].where(runs["status"] == "valid").groupby(runs["instance"], sort=False).mean()

    def gaps(self, solver: str) -> pd.Series:
        """In per cent above the best known."""
        scores = self.mean(solver)
        return 100 * (scores / self.instances["best_known"][scores.index] - 1)

    def outcomes(self, rival: str) -> pd.Series:
        """For the challenger, on the instances that both ran. A valid plan beats none."""
        ours, theirs = self.mean(CHALLENGER).fillna(math.inf).align(self.mean(rival).fillna(math.inf), join="inner")
        cases = [(ours < theirs * (1 - TIE), "win"), (theirs < ours * (1 - TIE), "loss")]
        return pd.Series("tie", ours.index).case_when(cases)
