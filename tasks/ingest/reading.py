"""What reading a file leaves besides its rows: what was understood, what was doubted and what was set aside."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from schemas.errors import InputError

TOTALS = "totals row"
NOTE = "note below the table"
REPEATED = "repeated row"
NEGATIVE = "negative weight"
REVERSAL = "negative weight that cancels a row"
CANCELLED = "cancelled by a negative weight"
# No waste stays uncollected for these.
HARMLESS = (TOTALS, NOTE, REPEATED, REVERSAL, CANCELLED)

LONGEST_VALUE = 200


class UnsettledError(InputError):
    """The file can be read in two ways. A config key settles which, and so may its sibling files."""

    def __init__(self, message: str, key: str = "") -> None:
        super().__init__(message)
        self.key = key


@dataclass
class Reading:
    file: str
    section: str = ""
    facts: dict[str, str] = field(default_factory=dict)  # shown by `validate`
    warnings: list[str] = field(default_factory=list)
    proven: dict[str, str] = field(default_factory=dict)  # config keys whose value the data leaves no doubt about
    guesses: dict[str, str] = field(default_factory=dict)  # what neither the config nor the file says, by subject
    days: list[str] = field(default_factory=list)  # the first and last that its rows have
    unit_source: str = ""  # the column that states the unit of weight, so that no config key can change it
    lone_stream: list[str] = field(default_factory=list)  # an unread header, and the one kind of waste below it
    rests_on_registry: bool = False  # with other sites, it might be read in another way

    def warn(self, message: str) -> None:
        if (warning := f"{self.file}: {message}") not in self.warnings:
            self.warnings.append(warning)

    def error(self, message: str, row: int | None = None) -> InputError:
        return InputError(f"{self.file}{'' if row is None else f', row {row}'}: {message}")

    def setting(self, assignment: str, otherwise: str = "correct the file") -> str:
        """How to mend a fault by a key, for files that have a section of the config."""
        return f"set {assignment} in [{self.section}]" if self.section else otherwise

    def unsettled(self, key: str, choices: dict[str, str], doubt: str, row: int | None = None) -> UnsettledError:
        options = " or ".join(f'{key} = "{value}" ({meaning})' for value, meaning in choices.items())
        mend = self.setting(options, "write it so that it can be read in one way only")
        return UnsettledError(str(self.error(f"{doubt}; {mend}", row)), key)


class Verdicts:
    """The first fault found in each row of a table. Rows go by position, since their numbers may repeat."""

    def __init__(self, rows: pd.Index) -> None:
        self.sound = pd.Series(True, rows)
        self.reasons = np.full(len(rows), None)
        self.values = np.full(len(rows), None)  # what the rejected rows held

    def reject(self, where: ArrayLike, reason: str, values: pd.Series) -> None:
        new = self.sound.to_numpy() & np.asarray(where, bool)
        if new.any():
            self.reasons[new] = reason
            self.values[new] = values[new].astype("str").fillna("").str.slice(0, LONGEST_VALUE)
            self.sound &= ~new

    def faults(self) -> pd.DataFrame:
        """Reason and value of each rejected row, under its number."""
        rejected = ~self.sound.to_numpy()
        faults = {"reason": self.reasons[rejected], "value": self.values[rejected]}
        return pd.DataFrame(faults, self.sound.index[rejected], dtype="str")
