"""The data dictionary. `python -m schemas.tables.dictionary docs/tables.md` writes it."""

import sys
from collections.abc import Iterable
from pathlib import Path

from schemas.tables.catalogue import CHANGE_TABLES, PLAN_TABLES, TABLES
from schemas.tables.declare import COUNT, DATE, FLAG, FORMAT_VERSION, GEOMETRY, MOMENT, NUMBER, TEXT, Column, Table
from schemas.tables.history import REPLACED_AT
from schemas.tables.indicators import GRAINS, MEASURES, RATIOS
from schemas.tables.links import stored_columns

TYPE_NAMES = {
    TEXT: "text",
    NUMBER: "float",
    COUNT: "integer",
    FLAG: "boolean",
    DATE: "date",
    MOMENT: "timestamp",
    GEOMETRY: "geometry",
}
INTRODUCTION = f"""\
# Data dictionary

Every column of format {FORMAT_VERSION}. Each table is stored as `<output>/<table>/<YYYY-MM-DD>.parquet`;
[Outputs](outputs.md) says how to read and join them. The unit `currency` is the one named in `costs.currency`.

This page is generated from `schemas/tables/` by `python -m schemas.tables.dictionary docs/tables.md`."""


def dictionary() -> str:
    contents = _grid(("table", "one row per"), ((f"[{t.name}](#{t.name})", t.one_row_per) for t in TABLES.values()))
    return "\n\n".join([INTRODUCTION, contents, *map(_table, TABLES.values()), _history(), _views()]) + "\n"


def _table(table: Table) -> str:
    heading = f"## {table.name}\n\nOne row per {table.one_row_per}. Key: {_names(table.key)}."
    return f"{heading}\n\n{_columns(stored_columns(table))}"


def _history() -> str:
    names = _names(table.name for table in (*PLAN_TABLES, *CHANGE_TABLES))
    return (
        "## History\n\n"
        f"The [history](history.md) has the tables {names}, as "
        "`<output>/history/<table>/<YYYY-MM-DD>.parquet`. Each has the columns above and one more, as have the views "
        f"`issued_costs` and `issued_stops`:\n\n{_columns([REPLACED_AT])}"
    )


def _views() -> str:
    grains = _grid(("view", "one row per"), ((f"`{name}`", _names(grain)) for name, grain in GRAINS.items()))
    ratios = _grid(
        ("column", "is", "unit", "meaning"),
        ((f"`{r.column.name}`", f"`{r.numerator} / {r.denominator}`", r.column.unit, r.column.meaning) for r in RATIOS),
    )
    return "\n\n".join(
        [
            "## Summary views",
            "These are in `wasteroute.duckdb`. `month` is the date of the month's first day.",
            grains,
            "Each has these sums:",
            _columns(measure.column for measure in MEASURES),
            "And these ratios of them, which are null where the divisor is 0:",
            ratios,
        ]
    )


def _columns(columns: Iterable[Column]) -> str:
    rows = ((f"`{column.name}`", TYPE_NAMES[column.type], column.unit, column.meaning) for column in columns)
    return _grid(("column", "type", "unit", "meaning"), rows)


def _grid(header: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> str:
    lines = (header, ("---",) * len(header), *rows)
    return "\n".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines)


def _names(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


if __name__ == "__main__":
    Path(sys.argv[1]).write_text(dictionary(), encoding="utf-8", newline="\n")
