"""JSON, JSON Lines and GeoJSON."""

import json
from collections.abc import Iterator
from copy import deepcopy
from itertools import chain
from typing import Any

import pandas as pd

from tasks.ingest.formats.grid import Grid, mixed_column, require_shape
from tasks.ingest.reading import Reading

# Where portals and map servers keep a record's own fields.
WRAPPERS = ("properties", "attributes", "fields")


def read_json(utf8: bytes, reading: Reading) -> Iterator[Grid]:
    """Each list of records in the document."""
    document = _parse(utf8, reading)
    for name, records in _record_lists(document):
        mapped = any(record.get("type") == "Feature" for record in records[:1])
        rows = [_flatten(record) for record in records]
        header = list(dict.fromkeys(chain.from_iterable(rows)))
        require_shape(reading, len(rows), len(header))
        cells = pd.DataFrame({i: mixed_column(row.get(key) for row in rows) for i, key in enumerate(header)})
        own = deepcopy(reading)
        own.facts["format"] = "GeoJSON" if mapped else "JSON"
        geometry = "geometry" if mapped else None
        yield Grid(cells.set_axis(cells.index + 1), own, header, name, _declared_crs(document), geometry)


def _parse(utf8: bytes, reading: Reading) -> Any:
    try:
        return json.loads(utf8)
    except json.JSONDecodeError as error:
        fault = error
    try:
        return [json.loads(line) for line in utf8.splitlines() if line.strip()]
    except json.JSONDecodeError:
        where = f"line {fault.lineno}, column {fault.colno}"
        raise reading.error(f"not valid JSON at {where}: {fault.msg}; correct it or export it again") from None


def _record_lists(node: Any, name: str = "") -> Iterator[tuple[str, list[dict[str, Any]]]]:
    if isinstance(node, list):
        if all(isinstance(item, dict) for item in node):
            yield name, node
        elif all(isinstance(item, list) for item in node):
            yield name, [dict(zip(map(str, node[0]), row, strict=False)) for row in node[1:]]
    elif isinstance(node, dict):
        yield from _lists_in_object(node, name)


def _lists_in_object(node: dict[str, Any], name: str) -> Iterator[tuple[str, list[dict[str, Any]]]]:
    values = list(node.values())
    if isinstance(node.get("columns"), list) and isinstance(node.get("data"), list):
        yield from _record_lists([node["columns"], *node["data"]], name)
    elif node.get("type") == "Feature" or not (name or any(isinstance(value, list | dict) for value in values)):
        yield name, [node]
    elif len(values) > 1 and all(
        _is_column(value, len(values[0]) if _is_column(values[0]) else -1) for value in values
    ):
        yield name, pd.DataFrame(node, dtype=object).to_dict("records")
    else:
        for key, value in node.items():
            if value or key == "features":
                yield from _record_lists(value, key)


def _is_column(value: Any, length: int | None = None) -> bool:
    """A list of plain values, or such values by row number as pandas writes them."""
    if isinstance(value, dict) and all(key.isdigit() for key in value):
        value = list(value.values())
    plain = isinstance(value, list) and not any(isinstance(item, list | dict) for item in value)
    return plain and length in (None, len(value))


def _flatten(record: dict[str, Any]) -> dict[str, Any]:
    row: dict[str, Any] = {}
    for key, value in record.items():
        if (key, value) == ("type", "Feature"):
            continue
        if not isinstance(value, dict) or "coordinates" in value:
            row.setdefault(key, value)
        elif key in WRAPPERS:
            row |= _flatten(value)
        else:
            row |= {f"{key}.{inner}": cell for inner, cell in _flatten(value).items()}
    return row


def _declared_crs(document: Any) -> str | None:
    match document:
        case {"crs": {"properties": {"name": str(name)}}}:
            return name
        case {"crs": {"properties": {"code": code}}} | {"spatialReference": {"latestWkid": code}}:
            return f"EPSG:{code}"
    return None
