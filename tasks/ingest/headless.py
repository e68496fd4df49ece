"""Notice a table whose first row is data. Taken for the header, that row would be lost."""

import re

from tasks.ingest.header import holds_data
from tasks.ingest.table import Table
from tasks.ingest.values.days import readings_of
from tasks.ingest.values.moments import spells_date


def require_header(table: Table) -> None:
    if table.options.header is None and table.grid.header is None and _starts_with_data(table):
        raise no_header(table)


def no_header(table: Table) -> Exception:
    mend = table.reading.setting("header = false", "add one")
    return table.reading.error(
        f"it has no header, for its first row holds data ({', '.join(table.cells)[:80]}); {mend}"
    )


def _starts_with_data(table: Table) -> bool:
    """Each column of numbers, dates or shapes has one more of them in place of a name."""
    kinds = {name: _kind(re.sub(r" #\d+$", "", name)) for name in table.cells}
    typed = [name for name, kind in kinds.items() if kind]
    if not typed:
        return False
    # A table with a column per day, or per month, has numbers in its header.
    by_day = len(typed) > 1 and all(readings_of(name) for name in typed)
    if by_day or (not holds_data(typed) and any(not kinds[name] for name in table.candidates.get("site_id", []))):
        return False
    for name, kind in kinds.items():
        below = [_kind(text) for text in table.sample.filled(name)[:20]]
        usual = max(below, key=below.count, default=kind)
        if usual and usual != kind and not re.fullmatch(r"column \d+", name):
            return False
    return True


def _kind(text: str) -> str:
    if re.fullmatch(r"[-+]?\d[\d.,]*", text) and text.count(".") < 2:
        return "number"
    if re.match(r"(?i)POINT\s*Z?\s*\(|-?\d+\.\d+, ?-?\d+\.\d+$", text):
        return "place"
    return "date" if spells_date(text) else ""
