"""JSON, JSON Lines and GeoJSON."""

import json
import sys
from collections.abc import Iterator
from copy import deepcopy
from itertools import islice
from typing import Any

from schemas.inputs import MAX_NESTING, MAX_PARTS
from tasks.ingest.formats.grid import Grid, Hints, records_grid
from tasks.ingest.formats.limits import require_parts
from tasks.ingest.formats.long_cells import cut, too_deep
from tasks.ingest.memory import require_memory
from tasks.ingest.reading import Reading

# Where portals and map servers keep a record's own fields.
WRAPPERS = ("properties", "attributes", "fields")
MEMORY_PER_CONTAINER, MEMORY_PER_VALUE = 150, 40


def read_json(utf8: bytes, hints: Hints, reading: Reading) -> list[Grid]:
    """Each list of records in the document."""
    containers = utf8.count(b"{") + utf8.count(b"[")
    require_memory(
        reading.file, 2 * len(utf8) + containers * MEMORY_PER_CONTAINER + utf8.count(b",") * MEMORY_PER_VALUE
    )
    try:
        document = _parse(utf8, reading)
        lists = list(islice(_record_lists(document), MAX_PARTS + 1))
        require_parts(reading, len(lists))
        return [_grid(name, records, _declared_crs(document), hints, deepcopy(reading)) for name, records in lists]
    except RecursionError:
        raise too_deep(reading) from None
    except UnicodeEncodeError:
        raise reading.error("a \\u escape in it is half of a character; export it again") from None


def _grid(name: str, records: list[dict[str, Any]], crs: str | None, hints: Hints, reading: Reading) -> Grid:
    size = hints.size.add_table(reading)
    size.grow(rows=len(records))
    mapped = any(record.get("type") == "Feature" for record in records[:1])
    reading.facts["format"] = "GeoJSON" if mapped else "JSON"
    grid = records_grid([_flatten(record) for record in records], size, reading)
    grid.part, grid.crs, grid.geometry = name, crs, "geometry" if mapped else None
    return grid


def _parse(utf8: bytes, reading: Reading) -> Any:
    line, records = 0, []
    try:
        try:
            return json.loads(utf8.decode())
        except json.JSONDecodeError as error:
            if error.msg != "Extra data" or "\n" in error.doc[: error.pos].strip():  # or else it is JSON Lines
                raise
        for line, text in enumerate(utf8.splitlines()):  # noqa: B007
            records += [json.loads(text.decode())] if text.strip() else []
        return records
    except json.JSONDecodeError as error:
        fault = f"not valid JSON at line {line + error.lineno}, column {error.colno}: {error.msg}"
    except ValueError:
        fault = f"a number is over the limit of {sys.get_int_max_str_digits():,} digits"
    raise reading.error(f"{fault}; correct it or export it again")


def _record_lists(node: Any, name: str = "") -> Iterator[tuple[str, list[dict[str, Any]]]]:
    if isinstance(node, list):
        if all(isinstance(item, dict) for item in node):
            yield name, node
        elif all(isinstance(item, list) for item in node):
            header = [str(key) for key in node[0]]
            yield name, [dict(zip(header, row, strict=False)) for row in node[1:]]
    elif isinstance(node, dict):
        yield from _lists_in_object(node, name)


def _lists_in_object(node: dict[str, Any], name: str) -> Iterator[tuple[str, list[dict[str, Any]]]]:
    values = list(node.values())
    if isinstance(node.get("columns"), list) and isinstance(node.get("data"), list):
        yield from _record_lists([node["columns"], *node["data"]], name)
    elif node.get("type") == "Feature" or not (name or any(isinstance(value, list | dict) for value in values)):
        yield name, [node]
    elif len(values) > 1 and _is_column(values[0]) and all(_is_column(value, len(values[0])) for value in values):
        yield name, _by_row(node)
    else:
        for key, value in node.items():
            if value or key == "features":
                yield from _record_lists(value, key)


def _by_row(columns: dict[str, Any]) -> list[dict[str, Any]]:
    rows: dict[str, dict[str, Any]] = {}
    for name, column in columns.items():
        for number, cell in column.items() if isinstance(column, dict) else enumerate(column):
            rows.setdefault(str(number), {})[name] = cell
    return list(rows.values()) or [dict.fromkeys(columns)]


def _is_column(value: Any, length: int | None = None) -> bool:
    """A list of plain values, or such values by row number as pandas writes them."""
    if isinstance(value, dict) and all(key.isdigit() for key in value):
        value = list(value.values())
    plain = isinstance(value, list) and not any(isinstance(item, list | dict) for item in value)
    return plain and length in (None, len(value))


def _flatten(record: dict[str, Any], depth: int = 1) -> dict[str, Any]:
    if depth > MAX_NESTING:
        raise RecursionError
    row: dict[str, Any] = {}
    for key, value in record.items():
        if (key, value) == ("type", "Feature"):
            continue
        if not isinstance(value, dict) or "coordinates" in value:
            row.setdefault(key, value)
        elif key in WRAPPERS:
            row |= _flatten(value, depth + 1)
        else:
            row |= {cut(f"{cut(key)}.{inner}"): cell for inner, cell in _flatten(value, depth + 1).items()}
    return row


def _declared_crs(document: Any) -> str | None:
    match document:
        case {"crs": {"properties": {"name": str(name)}}}:
            return name
        case {"crs": {"properties": {"code": code}}} | {"spatialReference": {"latestWkid": code}}:
            return f"EPSG:{code}"
    return None
