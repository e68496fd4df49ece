"""Read a matrix that needs no tidying, without making text of its millions of cells."""

import re
import unicodedata

import pandas as pd
import pyarrow as pa
from pyarrow import csv, parquet
from upath import UPath

IDS = ["from_id", "to_id"]
MEASURES = ["km", "minutes"]
COLUMNS = IDS + MEASURES
TYPES = dict.fromkeys(IDS, pa.dictionary(pa.int32(), pa.string())) | dict.fromkeys(MEASURES, pa.float64())
DISGUISED_ID = re.compile(r"\d+\.0+|=.*")


def read_plain(location: str) -> pd.DataFrame | None:
    """None for a file that is better left to the general reader."""
    path = UPath(location)
    try:
        with path.open("rb") as file:
            if path.suffix.lower() == ".parquet":
                table = parquet.ParquetFile(file, read_dictionary=IDS).read(COLUMNS)
            else:
                table = csv.read_csv(
                    file, convert_options=csv.ConvertOptions(include_columns=COLUMNS, column_types=TYPES)
                )
        frame = pd.DataFrame({name: _typed(table[name], TYPES[name]).to_pandas() for name in COLUMNS})
    except (pa.ArrowException, KeyError, OSError):
        return None
    return frame if all(_is_tidy(text) for name in IDS for text in frame[name].cat.categories) else None


def _typed(column: pa.ChunkedArray, wanted: pa.DataType) -> pa.ChunkedArray:
    if pa.types.is_dictionary(wanted) and pa.types.is_integer(column.type):
        column = column.dictionary_encode()
    return column.cast(wanted)


def _is_tidy(text: str) -> bool:
    is_clean = text.isprintable() and text == text.strip() and unicodedata.is_normalized("NFC", text)
    return is_clean and not DISGUISED_ID.fullmatch(text)
