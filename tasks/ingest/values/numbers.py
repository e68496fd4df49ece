"""Numbers with a decimal point or comma, and any usual grouping of thousands."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from tasks.ingest.reading import Reading

OTHER_MARK = {".": ",", ",": "."}


def parse_numbers(
    column: pd.Series, reading: Reading, *, decimal: str | None = None, likely_marks: str = ""
) -> pd.Series:
    """Floats, with NaN for a cell that is blank or no finite number.

    `1,234` and `1.234` each have two readings. They are settled by `decimal`, else by the column's other values,
    else by `likely_marks`, the marks that are decimal ones unless something speaks against it.
    """
    if column.dtype == float:
        return column.where(np.isfinite(column))
    if column.dtype == object:
        typed = column.map(type).isin([float])
        text = column.mask(typed, "").astype("str")
        numbers = parse_numbers(text, reading, decimal=decimal, likely_marks=likely_marks)
        numbers[typed.to_numpy()] = column[typed].to_numpy(float)
        return numbers.where(np.isfinite(numbers))
    codes, texts = pd.factorize(column)
    cells = pc.replace_substring(pc.utf8_normalize(pa.array(texts, pa.large_string()), "NFKC"), "\N{MINUS SIGN}", "-")
    by_mark = {mark: _read_with(cells, mark) for mark in ".,"}
    if decimal:
        return pd.Series(by_mark[decimal][codes], column.index, name=column.name)
    point, comma = (~np.isnan(by_mark[mark]) for mark in ".,")
    doubtful = point & comma & (by_mark["."] != by_mark[","])
    proofs = {".": int((point & ~comma).sum()), ",": int((comma & ~point).sum())}
    proven = [mark for mark, count in proofs.items() if count]
    if len(proven) == 1:
        reading.proven["decimal"] = proven[0]
    mark = _settle(texts[doubtful], proofs, likely_marks) if doubtful.any() else "".join(proven[-1:]) or "."
    if mark is None:
        raise _doubt(column, texts[doubtful][0], reading)
    if mark == ",":
        reading.facts["decimal mark"] = "comma"
    numbers = np.where(np.isnan(by_mark[mark]), by_mark[OTHER_MARK[mark]], by_mark[mark])
    return pd.Series(numbers[codes], column.index, name=column.name)


def _read_with(cells: pa.Array, mark: str) -> NDArray[np.float64]:
    group = f"[{OTHER_MARK[mark]} '\N{RIGHT SINGLE QUOTATION MARK}]"
    whole = rf"\d+|[1-9]\d{{0,2}}({group}\d{{3}})+|[1-9]\d?({group}\d\d)+{group}\d{{3}}"
    valid = pc.match_substring_regex(cells, rf"^[-+]?(({whole})([{mark}]\d*)?|[{mark}]\d+)([eE][-+]?\d{{1,3}})?$")
    plain = pc.replace_substring(pc.replace_substring_regex(cells.filter(valid), rf"{group}|^\+", ""), mark, ".")
    numbers = np.full(len(cells), np.nan)
    numbers[valid.to_numpy(zero_copy_only=False)] = plain.cast(pa.float64()).to_numpy()
    return np.where(np.isfinite(numbers), numbers, np.nan)


def _settle(doubtful: pd.Index, proofs: dict[str, int], likely_marks: str) -> str | None:
    used = [mark for mark in ".," if doubtful.str.contains(mark, regex=False).any()]
    likely = used[0] if len(used) == 1 and used[0] in likely_marks else None
    proven = [mark for mark, count in proofs.items() if count]
    if not proven:
        return likely
    if len(proven) == 2:
        # One slip of the finger in a column of many values does not unsettle it.
        return likely if likely and proofs[likely] > 10 * proofs[OTHER_MARK[likely]] else None
    # Nor does one slip make thousands of all the others.
    return None if likely not in (None, proven[0]) and proofs[proven[0]] < len(doubtful) else proven[0]


def _doubt(column: pd.Series, text: str, reading: Reading) -> Exception:
    mark = "," if "," in text else "."
    choices = {mark: text.replace(",", "."), OTHER_MARK[mark]: text.replace(mark, "")}
    row = column.index[column == text][0]
    return reading.unsettled("decimal", choices, f"{column.name} is {text!r}, which can be read in two ways", row)
