"""Find the header among a file's first rows, and our columns in it."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from schemas.inputs import SITES, InputTable
from tasks.ingest.values.text import fold, words_of
from tasks.ingest.values.units import without_unit

DATA_CELL = re.compile(r"[-+]?\d+[.,]\d+$|POINT\s*Z?\s*\(", re.IGNORECASE)
# `cluster_wgs84_lat` and `position.lng` say what they are in a last word.
LAST_WORDS = {"lon": {"lon", "lng", "long", "longitude"}, "lat": {"lat", "latitude"}, "x": {"x"}, "y": {"y"}}
# `lon_wgs84` and `百度经度` add only the coordinate system.
SYSTEM = re.compile(r"wgs84|wgs|gcj02|gcj|bd09|^bd|高德|百度|degrees?$|deg$|dd$|dms$")

Rank = tuple[int, int]  # how sure a match is; lower is surer


class ColumnNames:
    """The names that a table's columns may have in one city's files."""

    def __init__(self, table: InputTable, configured: Mapping[str, str]) -> None:
        self.table, self.configured = table, configured
        self._known = _known_names(table)
        self._theirs = {ours: fold(theirs) for ours, theirs in configured.items()}
        self._matches: dict[str, list[tuple[str, Rank]]] = {}

    def candidates(self, header: Sequence[str]) -> dict[str, list[str]]:
        """For each of our columns that the header names, its surest names there. More than one is a doubt."""
        best: dict[str, tuple[Rank, list[str]]] = {}
        for name in header:
            for ours, rank in self._match(name):
                if ours not in best or rank < best[ours][0]:
                    best[ours] = rank, []
                if rank == best[ours][0]:
                    best[ours][1].append(name)
        return {ours: names for ours, (_, names) in best.items()}

    def count(self, row: Sequence[str]) -> int:
        return len(self.candidates(row))

    def rate(self, row: Sequence[str]) -> tuple[bool, bool, int]:
        """How much a row looks like the header."""
        found = self.candidates(row)
        return not holds_data(row), all(name in found for name in self.table.required), len(found)

    def _match(self, name: str) -> list[tuple[str, Rank]]:
        if name[:1].isdigit() and name not in self.configured.values():  # as are most cells below the header
            return []
        if name not in self._matches:
            self._matches[name] = self._configured_as(name) or self._known_as(name)
        return self._matches[name]

    def _configured_as(self, name: str) -> list[tuple[str, Rank]]:
        exact = [(ours, (-2, 0)) for ours, theirs in self.configured.items() if theirs and theirs == name]
        forms = _forms(name)[:2]
        return exact or [
            (ours, (-1, forms.index(form))) for ours, form in self._theirs.items() if form and form in forms
        ]

    def _known_as(self, name: str) -> list[tuple[str, Rank]]:
        for looseness, form in enumerate(_forms(name)):
            if form in self._known:
                ours, position = self._known[form]
                # Where the config names another column, or none, no synonym may stand in for it.
                if ours in self.configured and (position or not self.configured[ours]):
                    return []
                return [(ours, (position, min(looseness, 1)))]
        last_word = "".join(words_of(name)[-1:])
        axes = (ours for ours, words in LAST_WORDS.items() if last_word in words and ours in self.table.names)
        return [(ours, (len(self._known), 0)) for ours in axes if ours not in self.configured]


def site_headers(header: Sequence[str]) -> set[str]:
    """The names that tell of a site in a table of something else. Notes may be about anything."""
    return {name for names in ColumnNames(SITES, {"notes": ""}).candidates(header).values() for name in names}


def holds_data(row: Sequence[str]) -> bool:
    return any(DATA_CELL.match(cell) for cell in row)


def find_header(rows: Mapping[int, Sequence[str]], names: ColumnNames) -> int:
    """The number of the row that names most columns; among equals the fullest, or else the first full one."""
    filled = {number: sum(map(bool, row)) for number, row in rows.items()}
    full = 0.6 * max(filled.values())

    def fitness(number: int) -> tuple[object, ...]:
        rating = names.rate(rows[number])
        return filled[number] > 0, *rating, filled[number] if rating[2] else min(filled[number], full)

    return max(rows, key=fitness)


@lru_cache(maxsize=16)
def _known_names(table: InputTable) -> dict[str, tuple[str, int]]:
    return {
        fold(spelling): (column.name, position)
        for column in table.columns
        for position, spelling in reversed(list(enumerate(column.spellings)))
    }


@lru_cache(maxsize=4096)
def _forms(name: str) -> list[str]:
    """The name whole, then without what only qualifies it: `Weight (kg)`, `weight_kg`, `lat_wgs84`."""
    if len(name) > 200:
        return []
    unbracketed = re.sub(r"[(\[（].*?[)\]）]", "", name)  # noqa: RUF001
    return [fold(name), fold(unbracketed), without_unit(unbracketed), SYSTEM.sub("", fold(unbracketed))]
