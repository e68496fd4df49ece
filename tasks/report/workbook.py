"""The day's tables as one Excel workbook, in local time."""

import datetime as dt
import io
from collections.abc import Callable
from functools import partial
from typing import Any

import pyarrow as pa
from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

from schemas.config import Config
from schemas.tables.declare import DATE, FLAG, MOMENT, NUMBER, TEXT, Column
from schemas.tables.district_costs import DISTRICT_COSTS
from schemas.tables.plans import COST_COLUMNS, COSTS, REJECTS, SHIFTS, STOPS, TRIPS, UNSERVED
from tasks.report.published import PublishedDay

SHEETS = (STOPS, TRIPS, SHIFTS, COSTS, UNSERVED, REJECTS)
# Shares of the cost per stop are for analysts, who have the Parquet; they are slow to write.
LEFT_OUT_OF_STOPS = {column.name for column in COST_COLUMNS}
NUMBER_FORMATS = {"degrees": "0.000000", "t": "#,##0.000", "t/day": "0.0000", "min": "0.0", "m": "0"}
WIDEST_COLUMN = 40


def workbook(config: Config, day: PublishedDay) -> bytes:
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True, "remove_timezone": True}) as book:
        book.set_properties({"title": f"Collection plan {day.date}"})
        about = [("sheet", "column", "unit", "meaning")]
        tables = day.tables | {DISTRICT_COSTS.name: day.district_costs}
        for table in (*SHEETS, DISTRICT_COSTS) if day.pool_shares else SHEETS:
            left_out = {"run_id", *(LEFT_OUT_OF_STOPS if table is STOPS else ())}
            rows = tables[table.name]
            columns = [column for column in table.columns if column.name not in left_out]
            add_table(book, table.name, columns, rows, config)
            about += [(table.name, column.name, _unit(column, config, day), column.meaning) for column in columns]
        add_about(book, about)
    return content.getvalue()


def add_table(
    book: Workbook, name: str, columns: list[Column], rows: pa.Table, config: Config, date_format: str = "yyyy-mm-dd"
) -> None:
    sheet = book.add_worksheet(name)
    sheet.write_row(0, 0, [column.name for column in columns], book.add_format({"bold": True, "bg_color": "#E4EEEA"}))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, rows.num_rows, len(columns) - 1)
    for index, column in enumerate(columns):
        values = rows[column.name].to_pylist()
        if column.type == MOMENT:
            values = [moment and moment.astimezone(config.zone) for moment in values]
        write, style = _writer(sheet, column), book.add_format({"num_format": _number_format(column, date_format)})
        sheet.set_column(
            index, index, max(_width(column, values), (len(date_format) + 2) * (column.type == DATE)), style
        )
        for row, value in enumerate(values, start=1):
            if value is not None:
                write(row, index, value, style)
    if "estimated" in rows.column_names:
        _mark_estimates(book, sheet, [column.name for column in columns], rows.num_rows)


def _writer(sheet: Worksheet, column: Column) -> Callable[..., Any]:
    if column.type == TEXT:
        return partial(_write_text, sheet)
    return {DATE: sheet.write_datetime, MOMENT: sheet.write_datetime, FLAG: sheet.write_boolean}.get(
        column.type, sheet.write_number
    )


def _write_text(sheet: Worksheet, row: int, index: int, text: str, *style: Format) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for its own markup
        sheet.write_rich_string(row, index, text[0], text[1], text[2:], *style)
    else:
        sheet.write_string(row, index, text, *style)


def _number_format(column: Column, date_format: str) -> str:
    # "@" keeps =1+1 and 01 as text also after the cell has been edited.
    formats = {TEXT: "@", DATE: date_format, MOMENT: "hh:mm", NUMBER: NUMBER_FORMATS.get(column.unit, "#,##0.00")}
    return formats.get(column.type, "General")


def _width(column: Column, values: list[str | float | dt.date | None]) -> int:
    longest = max((len(value) for value in values if isinstance(value, str)), default=0)
    return min(max(len(column.name) + 4, longest + 2, 11), WIDEST_COLUMN)


def _mark_estimates(book: Workbook, sheet: Worksheet, names: list[str], rows: int) -> None:
    flag, tonnes = xl_col_to_name(names.index("estimated")), names.index("tonnes")
    style = book.add_format({"italic": True, "num_format": '"≈ "#,##0.000'})
    sheet.conditional_format(
        1, tonnes, max(rows, 1), tonnes, {"type": "formula", "criteria": f"=${flag}2", "format": style}
    )


def _unit(column: Column, config: Config, day: PublishedDay) -> str:
    return {"UTC": config.timezone, "currency": day.plans[0]["currency"]}.get(column.unit, column.unit)


def add_about(book: Workbook, lines: list[tuple[str, str, str, str]]) -> None:
    sheet = book.add_worksheet("about")
    sheet.set_row(0, None, book.add_format({"bold": True}))
    sheet.set_column(0, 2, 18)
    sheet.set_column(3, 3, 80)
    for row, line in enumerate(lines):
        for index, text in enumerate(line):
            _write_text(sheet, row, index, text)
