"""Run as a script: read a workbook, and write its sheets to standard output as pickles.

Calamine copies a shared string into each of its cells, fills a sheet's whole rectangle, and aborts when memory runs
out. In a process of its own, with a limit, that ends only the reading. It imports little, to start fast.
"""

import pickle
import sys
from contextlib import suppress
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

OUT_OF_MEMORY = 3


def main(path: str, limit_bytes: str, wanted: str) -> None:
    _limit_memory(int(limit_bytes))
    workbook = CalamineWorkbook.from_path(path)
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    shown = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    for name in [sheet.name for sheet in sheets if sheet.name == wanted] or shown:
        rows = _rows(workbook.get_sheet_by_name(name))
        text = sum(len(cell) for row in rows for cell in row if type(cell) is str)
        # The size goes first, so that the reader can refuse the rest.
        pickle.dump((name, len(rows), len(rows[0]) if rows else 0, text), sys.stdout.buffer)
        pickle.dump(rows, sys.stdout.buffer)


def _limit_memory(limit_bytes: int) -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(ValueError, OSError):  # macOS has no such limit
            resource.setrlimit(resource.RLIMIT_AS, (limit_bytes, limit_bytes))


def _rows(sheet: CalamineSheet) -> list[list[Any]]:
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    filled_to: dict[int, int] = {}
    for (top, left), (bottom, _) in sorted(sheet.merged_cell_ranges or ()):
        if not (filled_to.get(left, -1) < top < len(rows) and left < len(rows[top])):
            continue
        # A date or id merged down several rows holds for each. A weight would be counted again.
        if not isinstance(rows[top][left], int | float):
            filled_to[left] = bottom
            for cells in rows[top + 1 : bottom + 1]:
                cells[left] = rows[top][left]
    return rows


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except MemoryError:
        sys.exit(OUT_OF_MEMORY)
    except BaseException as error:  # Rust's panics are no Exception
        sys.exit(str(error))
