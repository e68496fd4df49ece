"""A file's table, with its header found and our columns picked out."""

import difflib
import json
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from schemas.config.inputs import TableFile
from schemas.errors import InputError
from schemas.inputs import InputTable
from schemas.wording import some_of
from tasks.ingest.formats.grid import HEADER_SEARCH_ROWS, Grid
from tasks.ingest.header import ColumnNames, find_header
from tasks.ingest.reading import NOTE, TOTALS, Reading, Verdicts
from tasks.ingest.sample import Sample
from tasks.ingest.values.text import as_text, fold, is_blank, spread
from tasks.ingest.values.units import is_unit_label

TOTAL_WORD = re.compile(
    r"(?i)(\b(sub|grand |day |daily )?tota(l|ls|le|al|ux)\b|^(sum|som|summe|gesamt\w*|zwischensumme|suma|razem)\b"
    r"|^(итого|всего)|[合总總小共][计計])"
)

Columns = Mapping[str, str]  # ours = theirs
Choice = Columns | tuple[Columns, str]  # and when to take it


@dataclass
class Table:
    grid: Grid
    spec: InputTable
    options: TableFile
    cells: pd.DataFrame  # under the file's own headers, indexed by its row numbers
    candidates: dict[str, list[str]]  # for each of our columns, the headers that could be it
    title: str  # the text above the header
    overflows: pd.Series  # rows with more cells than the header

    @property
    def reading(self) -> Reading:
        return self.grid.reading

    def __contains__(self, ours: str) -> bool:
        return ours in self.candidates

    def __getitem__(self, ours: str) -> pd.Series:
        """Our column, blank if the file has none."""
        return self.cells[self.header_of(ours)] if ours in self else self._blanks

    def header_of(self, ours: str) -> str:
        first, *others = self.candidates[ours]
        if any(not as_text(self.cells[other]).equals(as_text(self.cells[first])) for other in others):
            choices = ({ours: name} for name in self.candidates[ours][:3])
            raise self.ask(f"{some_of(self.candidates[ours])} could each be {ours}", *choices, otherwise="keep one")
        return first

    @cached_property
    def sample(self) -> Sample:
        return Sample(self.cells)

    def choose(self, ours: str, theirs: str, evidence: str) -> None:
        """Read a column as ours for what it holds."""
        self.candidates = {name: found for name, found in self.candidates.items() if found != [theirs]}
        self.candidates[ours] = [theirs]
        self.reading.guesses[ours] = f"{self._called(theirs)}, since {evidence}"

    @property
    def unread(self) -> list[str]:
        read = {name for names in self.candidates.values() for name in names}
        return [name for name in self.cells if name not in read]

    def naming(self, ours: str, theirs: str = "...", otherwise: str = "add or rename one") -> str:
        return self.offer({ours: theirs}, otherwise=otherwise)

    def offer(self, *choices: Choice, otherwise: str = "correct the file") -> str:
        """Each choice as a whole line of config, which keeps the columns that are named already."""
        pairs = (choice if isinstance(choice, tuple) else (choice, "") for choice in choices)
        lines = (self._config_line(columns) + (f" ({when})" if when else "") for columns, when in pairs)
        return self.reading.setting(" or ".join(lines), otherwise)

    def ask(self, doubt: str, *choices: Choice, otherwise: str = "correct the file") -> InputError:
        return self.reading.error(f"{doubt}; {self.offer(*choices, otherwise=otherwise)}")

    def _config_line(self, columns: Columns) -> str:
        def as_toml(theirs: str) -> str:
            return (
                theirs if self.options.header is False and theirs.isdigit() else json.dumps(theirs, ensure_ascii=False)
            )

        pairs = (f"{ours} = {as_toml(theirs)}" for ours, theirs in {**self.options.columns, **columns}.items())
        return f"columns = {{ {', '.join(pairs)} }}"

    def _called(self, header: str) -> str:
        return f"column {header}" if self.options.header is False else header

    def require(self, ours: str, wanted: str | None = None, otherwise: str = "") -> None:
        if ours not in self:
            nearest = difflib.get_close_matches(wanted or ours, self.unread, n=1)
            missing = f"no column {wanted!r}, which the config names for {ours}" if wanted else f"no column {ours}"
            mend = self.naming(ours, *nearest) + otherwise
            raise self.reading.error(f"{missing}, among {some_of(self.cells, 60)}; {mend}")

    def describe_columns(self) -> None:
        named = [(ours, self.header_of(ours)) for ours in self.spec.names if ours in self]
        for ours, theirs in named:
            if ours not in self.options.columns and fold(theirs) != fold(ours) and theirs != self.grid.geometry:
                self.reading.guesses.setdefault(ours, self._called(theirs))
        self.reading.facts["columns"] = ", ".join(a if a == b else f"{a} = {b}" for a, b in named)
        if self.unread:
            self.reading.facts["not read"] = some_of(self.unread, 8)

    def row_texts(self, where: pd.Series) -> pd.Series:
        """These rows as one text each; blank for the others."""
        if not where.any():
            return self._blanks
        columns = (as_text(column) for _, column in self.cells[where].items())
        texts = [", ".join(filter(None, row)) for row in zip(*columns, strict=True)]
        return spread(texts, where, self._blanks)

    def first_verdicts(self, incomplete: pd.Series) -> Verdicts:
        """Set aside what is no data row. Only an incomplete row can be a total: a petrol station may be "Total"."""
        verdicts = Verdicts(self.cells.index)
        texts = self.row_texts(incomplete | self.overflows)
        if incomplete.any():
            verdicts.reject(incomplete & texts.isin(set(filter(TOTAL_WORD.search, texts[incomplete]))), TOTALS, texts)
            below = incomplete[::-1].cummin()[::-1] & ~incomplete.all()
            filled = sum(~is_blank(column).to_numpy() for _, column in self.cells.items())
            verdicts.reject(below & (filled == 1) & texts.str.contains("[ :`]"), NOTE, texts)
        verdicts.reject(self.overflows, "more cells than the header has", texts)
        return verdicts

    @cached_property
    def _blanks(self) -> pd.Series:
        return pd.Series("", self.cells.index, dtype="str")


def tabulate(grid: Grid, names: ColumnNames, options: TableFile) -> Table | None:
    """None if the grid is blank."""
    cells = grid.cells[~_blank_rows(grid.cells)]
    header, title, overflows = grid.header, "", pd.Series(False, cells.index)
    if header is None and cells.empty:
        return None
    if options.header is False:
        header = [str(position) for position in range(1, cells.shape[1] + 1)]
        grid.reading.facts["header"] = "none"
        overflows = _overflows(grid, cells, _usual_row(grid, cells))
    elif header is None:
        top = _top_rows(cells)
        number = find_header(top, names)
        if options.header:  # so a row may be the header though it looks like data
            number = max((number, *top), key=lambda row: names.count(top[row]))
        header, title = top[number], " ".join(cell for row in top if row < number for cell in top[row] if cell)
        if title:
            grid.reading.facts["header"] = f"row {number}"
        cells = _without_header_again(cells.loc[number + 1 :], header)
        header, cells = _with_units_row(header, cells, top, names)
        overflows = _overflows(grid, cells, number)
    labels = _distinct(header)
    candidates = names.candidates(header)
    for ours, found in candidates.items():
        candidates[ours] = [label for label, name in zip(labels, header, strict=True) if name in found]
    for ours, theirs in names.configured.items():
        if theirs in labels:  # also one that we gave to a nameless or repeated header
            others = {
                name: found for name, found in candidates.items() if found != [theirs] or name in names.configured
            }
            candidates = others | {ours: [theirs]}
    if grid.geometry in labels and "geometry" not in names.configured and "geometry" in names.table.names:
        candidates["geometry"] = [grid.geometry]
    cells = cells.set_axis(labels, axis=1)
    nameless = [label for label, name in zip(labels, header, strict=True) if not name and is_blank(cells[label]).all()]
    return Table(grid, names.table, options, cells.drop(columns=nameless), candidates, title, overflows)


def _blank_rows(cells: pd.DataFrame) -> pd.Series:
    blank = pd.Series(True, cells.index)
    for _, column in cells.items():
        blank &= is_blank(column)
        if not blank.any():
            break
    return blank


def _top_rows(cells: pd.DataFrame) -> dict[int, list[str]]:
    top = cells.iloc[:HEADER_SEARCH_ROWS]
    return {number: [str(cell) for cell in row] for number, row in zip(top.index, top.to_numpy(object), strict=True)}


def _without_header_again(cells: pd.DataFrame, header: Sequence[str]) -> pd.DataFrame:
    """Exports that were joined, or printed page by page, repeat their header."""
    again = pd.Series(True, cells.index)
    for (_, column), name in zip(cells.items(), header, strict=True):
        again &= column == name
        if not again.any():
            return cells
    return cells[~again]


def _with_units_row(
    header: list[str], cells: pd.DataFrame, top: dict[int, list[str]], names: ColumnNames
) -> tuple[list[str], pd.DataFrame]:
    row = top.get(cells.index[0]) if len(cells) else None
    if row is None or not all(map(is_unit_label, row)):
        return header, cells
    labels = [label.strip("()[]-") for label in row]
    ids = [name for ours, found in names.candidates(header).items() if ours.endswith("_id") for name in found]
    if any(labels[header.index(name)] for name in ids):  # a site may well be called T
        return header, cells
    return [f"{name} ({label})" if label else name for name, label in zip(header, labels, strict=True)], cells.iloc[1:]


def _usual_row(grid: Grid, cells: pd.DataFrame) -> int:
    """One that has as many cells as most."""
    widths = pd.Series(0, cells.index) if grid.widths is None else grid.widths[cells.index]
    return int((widths == widths.mode()[0]).idxmax())


def _overflows(grid: Grid, cells: pd.DataFrame, header_row: int) -> pd.Series:
    """An unquoted decimal comma makes two cells of one, and would turn 1,5 into 1."""
    if grid.widths is None or grid.widths.max() == (width := grid.widths[header_row]):
        return pd.Series(False, cells.index)
    beyond = (cells.iloc[:, width:] != "").any(axis=1)
    widths = grid.widths[cells.index]
    pushed = (widths > width) & (widths > widths.median()) & cells.iloc[:, width - 1].str.isdigit()
    return beyond | (pushed & (grid.separator == ","))


def _distinct(header: Sequence[str]) -> list[str]:
    seen = Counter[str]()
    labels = []
    for position, name in enumerate(header, 1):
        seen[name] += 1
        labels.append(f"column {position}" if not name else name if seen[name] == 1 else f"{name} #{seen[name]}")
    return labels
