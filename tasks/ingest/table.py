"""Read a table from a file."""

from collections.abc import Sequence

import pandas as pd
from upath import UPath

from schemas.errors import InputError


def read_table(location: str, required: Sequence[str], optional: Sequence[str] = ()) -> pd.DataFrame:
    """The named columns that the file has, as text with "" for a blank, indexed by the file's row numbers."""
    table = read_whole(location)
    for name in required:
        if name not in table:
            raise InputError(f"{location} has no column {name}; its columns are {', '.join(table)}")
    return table[[name for name in (*required, *optional) if name in table]]


def read_whole(location: str) -> pd.DataFrame:
    try:
        with UPath(location).open("rb") as file:
            table = pd.read_parquet(file) if str(location).endswith(".parquet") else pd.read_csv(file, dtype=str)
    except FileNotFoundError:
        raise InputError(f"{location} does not exist") from None
    return table.astype("str").fillna("").set_axis(table.index + 2)


def read_numbers(column: pd.Series, location: str) -> pd.Series:
    """NaN for a blank; anything else that is no number raises InputError."""
    numbers = pd.to_numeric(column, errors="coerce").astype(float)
    for row, text in column[numbers.isna() & (column != "")].items():
        raise InputError(f"{location}, row {row}: {column.name} is {text!r}, which is no number")
    return numbers
