"""A few hundred rows of a table: enough to tell what its columns hold, however long it is."""

import re
from functools import cached_property

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from tasks.ingest.values.text import NEEDS_CLEANING, as_text, clean_name

SAMPLE_ROWS = 150  # from the top, and as many again from all over the rest
UNCLEAN = re.compile(NEEDS_CLEANING)
NUMBER = re.compile(r"[€$£¥]? ?([-+]?[.,]?\d[\d.,' ]*?) ?[^\d\s]{0,10}")


class Sample:
    def __init__(self, cells: pd.DataFrame) -> None:
        self._cells = cells
        self._texts: dict[str, list[str]] = {}
        self._numbers: dict[tuple[str, str], NDArray[np.float64]] = {}

    def __getitem__(self, header: str) -> list[str]:
        if header not in self._texts:
            column = self._cells[header]
            if isinstance(column.dtype, pd.StringDtype):  # pandas would convert cell by cell
                texts = pa.array(column).take(self.positions).to_pylist()
            else:
                texts = as_text(column.iloc[self.positions]).tolist()
            cleaned = {
                text: clean_name(text[:200]) if UNCLEAN.search(text[:200]) else text[:200] for text in set(texts)
            }
            self._texts[header] = [cleaned[text] for text in texts]
        return self._texts[header]

    @cached_property
    def positions(self) -> NDArray[np.int64]:
        rows = len(self._cells)
        if rows <= 2 * SAMPLE_ROWS:
            return np.arange(rows)
        return np.concatenate([np.arange(SAMPLE_ROWS), np.linspace(SAMPLE_ROWS, rows - 1, SAMPLE_ROWS).astype(int)])

    def filled(self, header: str) -> list[str]:
        return [text for text in self[header] if text]

    def numbers(self, header: str, decimal: str = ".") -> NDArray[np.float64]:
        """NaN for a cell that is no number. A unit or a currency beside it does not count."""
        if (header, decimal) not in self._numbers:
            self._numbers[header, decimal] = np.array([_number(text, decimal) for text in self[header]], float)
        return self._numbers[header, decimal]

    def decimal_mark(self, header: str) -> str:
        """A comma if one comes last in some cell, and not before just three digits."""
        return "," if any(re.search(r",(\d\d?|\d{4,})$", text) for text in self[header]) else "."

    def holds_numbers(self, header: str) -> bool:
        texts = self.filled(header)[:40]
        return sum(bool(NUMBER.fullmatch(text)) for text in texts) > len(texts) / 2

    def holds_fractions(self, header: str) -> bool:
        texts = self.filled(header)
        return sum(bool(re.fullmatch(r"[-+]?\d*[.,]\d+", text)) for text in texts) > len(texts) / 2

    def counts_rows(self, header: str) -> bool:
        """Whether it may number the rows: it only rises or only falls, or mostly goes up by one, sorted or not."""
        numbers = [int(text) for text in self[header][:SAMPLE_ROWS] if re.fullmatch("[0-9]{1,15}", text)]
        if len(numbers) <= len(self[header][:SAMPLE_ROWS]) / 2:
            return False
        steps = np.diff(numbers)
        in_any_order = (np.diff(np.sort(numbers)) == 1).all()
        return bool((steps > 0).all() or (steps < 0).all() or (steps == 1).mean() > 0.5 or in_any_order)


def _number(text: str, decimal: str) -> float:
    if not (match := NUMBER.fullmatch(text)):
        return np.nan
    try:
        return float(re.sub(rf"[^-\d{decimal}]", "", match[1]).replace(",", "."))
    except ValueError:
        return np.nan
