"""Cut the trips' lines into what is lifted and what is only driven through."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc
import shapely

from schemas.tables.declare import COUNT, FLAG, GEOMETRY, NUMBER, TEXT
from schemas.tables.plans import TRIP_LINES

Row = Mapping[str, Any]
VERTICES = ["entry_vertex", "exit_vertex"]
OF_A_PASS = pa.schema(
    {"seq": COUNT, "activity": TEXT, "location_id": TEXT, "name": TEXT, "reversed": FLAG, "tonnes": NUMBER}
)


class Pass(NamedTuple):
    """Part of a trip's line, between two of its vertices."""

    first: int
    last: int
    lifts: Row | None = None  # the stop; None where the truck drives through


def passes_of(vertices: int, stops: Sequence[Row]) -> Iterator[Pass]:
    """In the order driven, and together the whole line. `stops` are those of one trip, in order."""
    reached = 0
    for stop in (stop for stop in stops if stop["entry_vertex"] is not None):
        if reached < stop["entry_vertex"]:
            yield Pass(reached, stop["entry_vertex"])
        yield Pass(stop["entry_vertex"], reached := stop["exit_vertex"], stop)
    if reached < vertices - 1:
        yield Pass(reached, vertices - 1)


def passes_layer(trip_lines: pa.Table, stops: pa.Table) -> pa.Table | None:
    """A line for each pass, drawn as it is driven. None on a day without stretches."""
    lifted = stops.filter(pc.is_valid(stops["entry_vertex"]))
    if not len(lifted):
        return None
    by_trip, rows = defaultdict(list), []
    for stop in lifted.select(list({*TRIP_LINES.key, *OF_A_PASS.names} - {"activity"}) + VERTICES).to_pylist():
        by_trip[tuple(stop[name] for name in TRIP_LINES.key)].append(stop)
    for trip in trip_lines.select([*TRIP_LINES.key, "geometry"]).to_pylist():
        points = shapely.get_coordinates(shapely.from_wkb(trip["geometry"]))
        for first, last, stop in passes_of(len(points), by_trip[tuple(trip[name] for name in TRIP_LINES.key)]):
            line = {
                "activity": "lifting" if stop else "driving",
                "geometry": shapely.LineString(points[first : last + 1]).wkb,
            }
            rows.append({**(stop or {}), **trip, **line})
    return pa.Table.from_pylist(
        rows, pa.schema([*map(trip_lines.field, TRIP_LINES.key), *OF_A_PASS, ("geometry", GEOMETRY)])
    )
