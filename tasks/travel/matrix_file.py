"""Read the user's table of from_id, to_id, km and minutes."""

import threading
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd
import scipy
from numpy.typing import NDArray
from pandas.api.types import union_categoricals

from schemas.config.inputs import TableFile
from schemas.errors import InputError
from schemas.matrix import IDS, MATRIX, MEASURES
from schemas.wording import without_password
from tasks.ingest.files import find_file
from tasks.ingest.memory import within_memory
from tasks.ingest.opening import only_table, read_numbers, tidy_columns
from tasks.travel.files import content_digest
from tasks.travel.matrix_columns import NEEDS, choose_columns, explain_missing
from tasks.travel.matrix_plain import read_plain

_reading = threading.Lock()


@dataclass(frozen=True)
class Pairs:
    """Sparse, since a city's file need only hold the pairs within each district."""

    ids: pd.Index
    entries: "scipy.sparse.csr_array"  # from, to: the pair's position in km and minutes, whose position 0 is NaN
    km: NDArray[np.float64]
    minutes: NDArray[np.float64]

    def entries_between(self, origins: Sequence[str], destinations: Sequence[str]) -> NDArray[np.integer]:
        # An unknown id is -1: the last row and column, which are empty.
        rows, columns = (self.ids.get_indexer(pd.Index(ids)) for ids in (origins, destinations))
        return self.entries[rows][:, columns].toarray()


def read_pairs(location: str, columns: Mapping[str, str] | None = None) -> Pairs:
    """`columns` is the config's mapping."""
    with _reading, within_memory(without_password(location)):
        return _read_pairs(location, content_digest(location, "matrix"), tuple((columns or {}).items()))


@lru_cache(maxsize=1)
def _read_pairs(location: str, content: str, columns: tuple[tuple[str, str], ...]) -> Pairs:
    configured, shown = dict(columns), without_password(location)
    if (plain := read_plain(find_file(location), configured)) is not None:
        with suppress(InputError):  # only the general reader knows the file's row numbers
            return _pairs(plain, shown)
    table = only_table(find_file(location), TableFile(path=location, columns=configured), MATRIX)
    chosen = choose_columns(list(table.cells), configured)
    if len(chosen) < len(NEEDS):
        raise explain_missing(shown, table.cells, chosen)
    frame = tidy_columns(table, chosen, list(chosen))
    return _pairs(frame.assign(**{name: read_numbers(frame[name], shown) for name in chosen if name not in IDS}), shown)


def _pairs(table: pd.DataFrame, location: str) -> Pairs:
    ids, origin, destination = _number_ids(table, location)
    # Exports fill the diagonal with blanks, zeros or a huge number.
    between = origin != destination
    table, origin, destination = table[between], origin[between], destination[between]
    km, minutes = (
        _measures(table[unit], unit, location) * factor
        for units in MEASURES.values()
        for unit, factor in units.items()
        if unit in table
    )
    kept = _without_repeats(origin * len(ids) + destination, km, minutes, table, location)
    positions = np.arange(1, len(kept) + 1, dtype=np.int32)
    entries = scipy.sparse.csr_array((positions, (origin[kept], destination[kept])), shape=(len(ids) + 1, len(ids) + 1))
    return Pairs(ids, entries, np.append(np.nan, km[kept]), np.append(np.nan, minutes[kept]))


def _number_ids(table: pd.DataFrame, location: str) -> tuple[pd.Index, NDArray[np.intp], NDArray[np.intp]]:
    both = union_categoricals([table[name].astype("category") for name in IDS])
    ids, (origin, destination) = both.categories, both.codes.astype(np.intp).reshape(2, -1)
    for name, column in (("from_id", origin), ("to_id", destination)):
        if (blank := np.isin(column, [-1, *np.flatnonzero(ids == "")])).any():
            raise InputError(f"{location}, row {table.index[blank.argmax()]}: {name} is blank; fill it or drop the row")
    return ids, origin, destination


def _measures(column: pd.Series, name: str, location: str) -> NDArray[np.float64]:
    values = column.to_numpy(dtype=float, na_value=np.nan)
    if (bad := ~np.isfinite(values) | (values < 0)).any():
        first = bad.argmax()
        value = "blank" if np.isnan(values[first]) else f"{values[first]:g}"
        raise InputError(f"{location}, row {column.index[first]}: {name} is {value}; give a number of 0 or more")
    return values


def _without_repeats(
    pair: NDArray[np.intp], km: NDArray[np.float64], minutes: NDArray[np.float64], table: pd.DataFrame, location: str
) -> NDArray[np.intp]:
    """The position of each pair's first row. A pair may come again only with the same values."""
    order = np.argsort(pair, kind="stable")
    again = np.flatnonzero(np.diff(pair[order]) == 0)
    earlier, later = order[again], order[again + 1]
    if (differ := (km[earlier] != km[later]) | (minutes[earlier] != minutes[later])).any():
        one, other = table.iloc[earlier[differ.argmax()]], table.iloc[later[differ.argmax()]]
        raise InputError(
            f"{location}, rows {one.name} and {other.name}: "
            f"{one.from_id!r} to {one.to_id!r} has two different values; keep one"
        )
    return np.delete(order, again + 1)
