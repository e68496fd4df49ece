"""Travel on real roads, with OSRM as the engine."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import groupby, pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from shapely import LineString

from schemas.config.fleet import VehicleType
from tasks.cache import digest
from tasks.model.job import Job
from tasks.travel.network import Network, Travel, is_large
from tasks.travel.projection import project_m
from tasks.travel.roads.access import find_unreachable, off_road
from tasks.travel.roads.cache import cache_folder
from tasks.travel.roads.embedded import EmbeddedEngine, require_road_engine
from tasks.travel.roads.engine import Engine, NoRouteError, Point
from tasks.travel.roads.graph import Graph
from tasks.travel.roads.kerbside import kerbside_legs, kerbside_roads
from tasks.travel.roads.null_legs import detour_stop, with_detours
from tasks.travel.roads.source import roads_digest
from tasks.travel.roads.sparse import SparseRoads
from tasks.travel.roads.sparse_survey import sparse_roads
from tasks.travel.roads.survey import as_points, outermost, recall_stops, snap, take_survey
from tasks.travel.roads.truck import Truck


def require_roads(job: Job) -> None:
    source = job.config.travel
    if source.roads:
        require_road_engine()
        roads_digest(source)
    elif job.vehicles:
        _engine(job, job.vehicles[0]).edition(_landmarks(job))


def build_graphs(job: Job) -> None:
    for truck in dict.fromkeys(map(Truck.of, job.vehicles)):
        Graph.of(job.config.travel, truck, cache_folder(job.config.output)).build()


def road_digest(job: Job) -> str:
    source = job.config.travel
    roads = (roads_digest(source), [tuple(Truck.of(v)) for v in job.vehicles]) if source.roads else source.osrm_url
    return digest(roads, float(source.max_snap_m), [place.kerbside for place in job.places])


def road_travel(job: Job) -> Travel:
    by_edition: dict[str, Network | SparseRoads] = {}
    travel: dict[str, Network | SparseRoads] = {}
    for vehicle in job.vehicles:
        engine = _engine(job, vehicle)
        edition = engine.edition(_landmarks(job))
        if edition not in by_edition:
            by_edition[edition] = _measure(job, engine, edition)
        roads = by_edition[edition]
        network = replace(roads, unreachable=find_unreachable(job, vehicle, roads))
        travel[vehicle.id] = next((other for other in travel.values() if _alike(network, other)), network)
    return travel


def road_line(job: Job, vehicle: VehicleType, places: Sequence[int]) -> LineString:
    if is_large(job):
        return _line_of_large_job(job, _engine(job, vehicle), [index for index, _ in groupby(places)])
    engine, all_points = _engine(job, vehicle), _points(job)
    path, file = [index for index, _ in groupby(places)], _survey_file(job, engine.edition(_landmarks(job)))
    stops = recall_stops(engine, [all_points[index] for index in path], outermost(all_points), file)
    with suppress(NoRouteError):
        return LineString(engine.route(stops) if len(stops) > 1 else [stops[0][:2]] * 2)
    legs = take_survey(engine, all_points, file).legs
    stops = recall_stops(engine, all_points, outermost(all_points), file)
    return LineString(np.vstack([_leg_line(engine, stops, legs, *ends) for ends in pairwise(path)]))


def road_legs(job: Job, vehicle: VehicleType, nodes: Sequence[int]) -> list[NDArray[np.float64]]:
    """Of a job with stretches: lon and lat from each of these nodes to the next."""
    return kerbside_legs(job, _engine(job, vehicle), nodes, _far_apart(job))


def _line_of_large_job(job: Job, engine: Engine, path: Sequence[int]) -> LineString:
    """Finding its stops anew is quicker than looking them up among all the job's."""
    points = _points(job, path)
    stops = as_points(snap(engine, points, _far_apart(job)), np.array([point.kerbside for point in points]))
    with suppress(NoRouteError):
        return LineString(engine.route(stops) if len(stops) > 1 else [stops[0][:2]] * 2)
    return LineString(np.vstack([_line_through(engine, ends) for ends in pairwise(stops)]))


def _leg_line(
    engine: Engine, stops: Sequence[Point], legs: NDArray[np.float32], origin: int, destination: int
) -> NDArray[np.float64]:
    """By its detour if it has one."""
    via = detour_stop(legs, origin, destination) if np.isnan(legs[0, origin, destination]) else None
    return _line_through(engine, [stops[index] for index in (origin, via, destination) if index is not None])


def _line_through(engine: Engine, path: Sequence[Point]) -> NDArray[np.float64]:
    """A leg that only the table service finds is drawn straight."""
    try:
        return engine.route(path)
    except NoRouteError:
        return np.array([stop[:2] for stop in path])


def _engine(job: Job, vehicle: VehicleType) -> Engine:
    source = job.config.travel
    if source.osrm_url:
        from tasks.travel.roads.server import server_engine

        return server_engine(source.osrm_url)
    require_road_engine()
    return EmbeddedEngine(Graph.of(source, Truck.of(vehicle), cache_folder(job.config.output)))


def _points(job: Job, indices: Sequence[int] | None = None) -> list[Point]:
    places = job.places if indices is None else [job.places[index] for index in indices]
    return [Point(place.lon, place.lat, place.kerbside) for place in places]


def _far_apart(job: Job) -> list[Point]:
    return [*_landmarks(job), *_points(job, [0, len(job.sites) // 2])]


def _landmarks(job: Job) -> list[Point]:
    """The same on every day."""
    return outermost([Point(facility.lon, facility.lat) for facility in job.config.depots + job.config.stations])


def _survey_file(job: Job, edition: str) -> Path:
    return cache_folder(job.config.output) / f"legs-{digest(edition, job.district, job.stream)}.npz"


def _measure(job: Job, engine: Engine, edition: str) -> Network | SparseRoads:
    """With only those places as unreachable that are off the roads."""
    if job.has_stretches:
        return kerbside_roads(job, engine, _far_apart(job))
    if is_large(job):
        facilities, file = range(len(job.sites), len(job.places)), _survey_file(job, f"{edition} sparse")
        roads = sparse_roads(engine, _points(job), project_m(job.places), facilities, _far_apart(job), file)
        return replace(roads, unreachable=_off_road(job, engine, np.asarray(roads.snap_m)))
    _, stops, legs = take_survey(engine, _points(job), _survey_file(job, edition))
    metres, seconds = with_detours(legs)
    km, minutes, snap_m = metres.astype(float).round(1) / 1000, seconds.astype(float).round(1) / 60, stops[:, 2]
    return Network(km, minutes, _off_road(job, engine, snap_m), snap_m)


def _off_road(job: Job, engine: Engine, snap_m: NDArray[np.float64]) -> dict[int, str]:
    return off_road(engine, _points(job), snap_m, job.config.travel.max_snap_m)


def _alike(one: Network | SparseRoads, other: Network | SparseRoads) -> bool:
    if isinstance(one, SparseRoads) and isinstance(other, SparseRoads):
        return one.unreachable == other.unreachable and one.survey is other.survey
    if isinstance(one, SparseRoads) or isinstance(other, SparseRoads):
        return False
    arrays = ((one.km, other.km), (one.minutes, other.minutes), (one.snap_m, other.snap_m))
    return one.unreachable == other.unreachable and all(
        np.array_equal(np.asarray(a), np.asarray(b), equal_nan=True) for a, b in arrays
    )
