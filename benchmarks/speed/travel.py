"""Time road tables, a second night on roads, and a large matrix file.

python -m benchmarks.speed.travel [MAP]

MAP is an OpenStreetMap extract or a street layer; without it, a generated town of 3,600 junctions is used.
"""

import datetime as dt
import os
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from tasks.ingest.streets.map_file import is_osm
from tasks.model.job import MIXED, Job, Place
from tasks.settings import parse_config
from tasks.travel import measure_travel, require_travel, trace, travel_digest

TABLE_POINTS = 1000
DISTRICTS, REGISTERED, DUE, TRIP_SITES = 8, 400, 125, 15
ROUND_STOPS = 2100


@contextmanager
def timed(label: str) -> Iterator[None]:
    wall_s, cpu_s = time.perf_counter(), time.process_time()
    yield
    print(f"{label:<62}{time.perf_counter() - wall_s:7.2f} s wall {time.process_time() - cpu_s:6.2f} s CPU here")


def write_town(path: Path, random: np.random.Generator, side: int = 60) -> Path:
    x, y = np.meshgrid(np.arange(side), np.arange(side))
    junctions = np.dstack([x, y]) * 120 + random.uniform(-30, 30, (side, side, 2)) + (500_000, 5_500_000)
    lines = shapely.linestrings(np.vstack([junctions, junctions.transpose(1, 0, 2)]))
    main = np.arange(2 * side) % 8 == 0
    oneway = np.where(main, "no", random.choice(["no", "yes", "-1"], 2 * side))
    columns = {"class": np.where(main, "secondary", "residential"), "oneway": oneway}
    gpd.GeoDataFrame(columns, geometry=lines, crs=25832).to_file(path)
    return path


def draw_sites(roads: Path, count: int, random: np.random.Generator) -> list[Place]:
    """Beside the streets, from west to east."""
    query = {"layer": "lines", "where": "highway = 'residential'"} if is_osm(str(roads)) else {}
    streets = random.choice(gpd.read_file(roads, **query).to_crs(4326).geometry.to_numpy(), count)
    spots = shapely.get_coordinates(shapely.line_interpolate_point(streets, random.random(count), normalized=True))
    spots += random.normal(0, 5e-5, spots.shape)
    return [Place("site", str(number), lon, lat) for number, (lon, lat) in enumerate(sorted(spots.tolist()))]


def make_job(travel: dict[str, str], district: str, sites: Sequence[Place], yard: Place) -> Job:
    document = {
        "travel": travel,
        "depots": [{"id": "yard", "lon": yard.lon, "lat": yard.lat}],
        "stations": [{"id": "yard", "lon": yard.lon, "lat": yard.lat}],
        "vehicles": [{"id": "truck", "depot": "yard", "capacity_t": 10}],
    }
    return Job(parse_config(document, Path.cwd()), dt.date(2026, 3, 2), district, MIXED, tuple(sites))


def travel_for_a_night(jobs: Sequence[Job]) -> None:
    """All that a run asks of travel."""
    for job in jobs:
        require_travel(job)
        travel_digest(job)
        unreachable = measure_travel(job)["truck"].unreachable
        sites, yard = [n for n in range(len(job.sites)) if n not in unreachable], len(job.sites)
        for first in range(0, len(sites), TRIP_SITES):
            trace(job, job.vehicles[0], [yard, *sites[first : first + TRIP_SITES], yard])


def time_roads(roads: Path, random: np.random.Generator) -> None:
    sites, on_roads = draw_sites(roads, DISTRICTS * REGISTERED, random), {"roads": str(roads)}
    yard = sites[len(sites) // 2]

    def some(places: Sequence[Place], count: int) -> list[Place]:
        return [places[n] for n in sorted(random.choice(len(places), count, replace=False))]

    def night(travel: dict[str, str]) -> list[Job]:
        registries = [sites[n * REGISTERED : (n + 1) * REGISTERED] for n in range(DISTRICTS)]
        return [make_job(travel, str(n), some(registry, DUE), yard) for n, registry in enumerate(registries)]

    with timed("building the graph"):
        measure_travel(make_job(on_roads, "first", sites[:1], yard))
    table = make_job(on_roads, "table", some(sites, TABLE_POINTS - 1), yard)
    for state in ("new", "cached"):
        with timed(f"{TABLE_POINTS:,} x {TABLE_POINTS:,} with snapping, {state}"):
            measure_travel(table)
    for label, travel in (("straight lines", {}), ("first night on roads", on_roads), ("second night", on_roads)):
        jobs = night(travel)
        with timed(f"{DISTRICTS * DUE:,} sites in {DISTRICTS} districts, {label}"):
            travel_for_a_night(jobs)


def time_matrix_files(folder: Path, random: np.random.Generator) -> None:
    sites = [Place("site", f"site-{number}", 0, 0) for number in range(ROUND_STOPS - 1)]
    ids = pd.Categorical([*(site.id for site in sites), "yard"])
    origin, destination = np.divmod(np.arange(ROUND_STOPS**2), ROUND_STOPS)
    km = random.uniform(0, 30, len(origin)).round(3)
    table = pd.DataFrame({"from_id": ids[origin], "to_id": ids[destination], "km": km, "minutes": km * 2})
    table.astype({"from_id": str, "to_id": str}).to_parquet(folder / "matrix.parquet")
    table.to_csv(folder / "matrix.csv", index=False)
    for name in ("matrix.parquet", "matrix.csv"):
        job = make_job({"matrix": str(folder / name)}, "round", sites, sites[0])
        with timed(f"{len(table):,} pairs from {name}"):
            measure_travel(job)


def main() -> None:
    random = np.random.default_rng(1)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.environ["XDG_CACHE_HOME"] = name
        time_roads(Path(sys.argv[1]) if sys.argv[1:] else write_town(folder / "town.fgb", random), random)
        time_matrix_files(folder, random)


if __name__ == "__main__":
    main()
