"""Workbooks of Excel and LibreOffice."""

import io
import re
import zipfile
from collections.abc import Iterator
from copy import deepcopy
from typing import Any
from xml.etree import ElementTree

import pandas as pd
from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from schemas.inputs import MAX_SHEET_CELLS
from tasks.ingest.formats.grid import Grid, Hints, mixed_column
from tasks.ingest.reading import Reading

FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?r="([A-Z]+)(\d+)"[^>]*(?<!/)>')
# A cell that holds an error, or a formula whose result was never saved.
FAILED_CELL = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?:[^>]* t="e"[^>]*>|[^>/]*><f[^>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>)'
)


def read_workbook(content: bytes, hints: Hints, reading: Reading, archive: zipfile.ZipFile | None) -> Iterator[Grid]:
    """Each visible sheet, and a hidden one that the config names."""
    failed = _failed_cells(archive, reading) if archive else {}
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
    for sheet in workbook.sheets_metadata:
        shown = sheet.visible == SheetVisibleEnum.Visible or sheet.name == hints.options.sheet
        if sheet.typ == SheetTypeEnum.WorkSheet and shown:
            rows = _rows(workbook.get_sheet_by_name(sheet.name), failed.get(sheet.name, []))
            cells = pd.DataFrame(dict(enumerate(map(mixed_column, zip(*rows, strict=True)))))
            own = deepcopy(reading)
            own.facts |= {"format": "workbook", "sheet": sheet.name}
            yield Grid(cells.set_axis(cells.index + 1), own, part=sheet.name)


def _rows(sheet: CalamineSheet, failed: list[tuple[int, int]]) -> list[list[Any]]:
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    # Calamine gives these as blanks, and a blank weight would be forecast.
    for row, column in failed:
        if row < len(rows) and column < len(rows[row]):
            rows[row][column] = "#ERROR"
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        # A date or id merged down several rows holds for each. A weight would be counted again.
        if top < len(rows) and left < len(rows[top]) and not isinstance(rows[top][left], int | float):
            for cells in rows[top + 1 : bottom + 1]:
                cells[left] = rows[top][left]
    return rows


def _failed_cells(archive: zipfile.ZipFile, reading: Reading) -> dict[str, list[tuple[int, int]]]:
    """The failed cells of each sheet of an xlsx file. Refuses a sheet whose rectangle would not fit in memory."""
    failed = {}
    for name, member in _sheet_members(archive).items():
        xml = archive.read(member)
        rows, letters = 0, set()
        for cell in FILLED_CELL.finditer(xml):
            letters.add(cell[1])
            rows = max(rows, int(cell[2]))
        if rows * max(map(_column_number, letters), default=0) > MAX_SHEET_CELLS:
            mend = "delete any stray cell far from the table, or save it as CSV"
            raise reading.error(f"the sheet {name} is over the limit of {MAX_SHEET_CELLS:,} cells; {mend}")
        cells = FAILED_CELL.finditer(xml) if b"<f" in xml or b't="e"' in xml else ()
        failed[name] = [(int(c[2]) - 1, _column_number(c[1]) - 1) for c in cells if b't="str"' not in c[0]]
    return failed


def _sheet_members(archive: zipfile.ZipFile) -> dict[str, str]:
    if "xl/workbook.xml" not in archive.namelist():
        return {}
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): "xl/" + link.get("Target", "").removeprefix("/xl/") for link in links}
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    return {
        sheet.attrib["name"]: targets[link]
        for sheet in sheets
        for key, link in sheet.items()
        if key.endswith("}id") and targets.get(link) in archive.namelist()
    }


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))
