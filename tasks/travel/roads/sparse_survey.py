"""Survey a large job's points with the road engine, and keep the last survey of each district for a run to come."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from tasks.cache import digest, mark_used
from tasks.travel.network import Nodes
from tasks.travel.roads.engine import Engine, Point
from tasks.travel.roads.sparse import Measures, Numbers, SparseRoads, SparseSurvey, Tile, survey_sparsely
from tasks.travel.roads.survey import UNREADABLE, as_points, save_arrays, snap


def sparse_roads(
    engine: Engine,
    points: Sequence[Point],
    points_m: NDArray[np.float64],
    facilities: Nodes,
    landmarks: Sequence[Point],
    file: Path,
) -> SparseRoads:
    def table(origins: Numbers, destinations: Numbers) -> Measures:
        return engine.table([stops[node] for node in origins], [stops[node] for node in destinations])

    key, kerbside = digest(points, facilities), np.array([point.kerbside for point in points])
    spots, survey = _load(file, key) or (snap(engine, points, landmarks), None)
    stops = as_points(spots, kerbside)
    if survey is None:
        survey = survey_sparsely(points_m, points_m, facilities, table)
        tiles = {f"{name}{n}": its for n, tile in enumerate(survey.tiles) for name, its in tile._asdict().items()}
        save_arrays(file, survey._asdict() | tiles | {"tiles": len(survey.tiles), "key": key, "spots": spots})
    return SparseRoads(survey, table, snap_m=spots[:, 2])


def _load(file: Path, key: str) -> tuple[NDArray[np.float64], SparseSurvey] | None:
    with suppress(*UNREADABLE), file.open("rb") as stream, np.load(stream) as stored:
        if stored["key"] == key:
            mark_used(file)
            tiles = [Tile(*(stored[f"{name}{n}"] for name in Tile._fields)) for n in range(stored["tiles"])]
            return stored["spots"], SparseSurvey(tiles, *(stored[name] for name in SparseSurvey._fields[1:]))
    return None
