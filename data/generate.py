"""Generate the example's sites, tonnages and streets: `python -m data.generate`."""

import calendar
import csv
import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from pathlib import Path
from random import Random
from typing import NamedTuple

import geopandas as gpd
from shapely import LineString

from data import EXAMPLE, FIRST_DAY, NEXT_DAY
from data.streets import OLD_TOWN, Corner, Point, Street, lay_corners, lay_streets, lon_lat

SEED = 2023
EVERY_DAY = ((0, 1, 2, 3, 4, 5, 6),)
THREE_A_WEEK = ((0, 2, 4), (1, 3, 5))
TWO_A_WEEK = ((0, 3), (1, 4), (2, 5))
THROWN_AWAY = (0.95, 0.9, 0.9, 0.95, 1.0, 1.2, 1.1)  # by weekday, against the mean
TREES = ("Alder", "Ash", "Beech", "Birch", "Cedar", "Elm", "Hazel", "Holly", "Larch", "Lime", "Oak", "Rowan", "Willow")
STREET_KINDS = ("Street", "Road", "Lane", "Avenue", "Row", "Way", "Terrace", "Walk", "Drive", "Grove")
NOTES = ("Key at the caretaker's", "Reverse in; no room to turn", "Low branches over the container", "Gate code 0417")
SITES_PER_NOTE = 13


class District(NamedTuple):
    name: str
    sites: int
    columns: range
    rows: range
    rounds: tuple[tuple[int, ...], ...]  # the weekdays of each round, from west to east
    kg_per_day: float
    service_min: int


DISTRICTS = (
    District("Harbour", 54, range(22, 33), range(3, 14), EVERY_DAY, 950, 6),  # the size of the paper's real case
    District("Old Town", 96, *OLD_TOWN, THREE_A_WEEK, 190, 5),
    District("Northfield", 150, range(4, 29), range(14, 24), TWO_A_WEEK, 150, 4),
    District("Westmeadow", 240, range(11), range(14), TWO_A_WEEK, 130, 4),
)


class Site(NamedTuple):
    id: str
    name: str
    district: District
    point: Point
    weekdays: tuple[int, ...]
    kg_per_day: float


def generate(folder: Path) -> None:
    random = Random(SEED)
    corners, streets = lay_corners(random), lay_streets(random)
    sites = [site for district in DISTRICTS for site in _place_sites(random, district, corners, streets)]
    _write_streets(folder / "streets.fgb", corners, streets)
    header = ("site_id", "name", "district", "lon", "lat", "service_min", "days", "notes")
    write_csv(folder / "sites.csv", header, map(_row, sites))
    weeks = defaultdict(list)
    for date, site, kg in _weigh(random, sites):
        name = "due-next" if date == NEXT_DAY else f"week-{(date - FIRST_DAY).days // 7 + 1}"
        weeks[name].append((date, site.id, "" if date == NEXT_DAY else kg))
    for name, rows in weeks.items():
        write_csv(folder / "tonnages" / f"{name}.csv", ("date", "site_id", "kg"), rows)


def _place_sites(random: Random, district: District, corners: dict[Corner, Point], streets: list[Street]) -> list[Site]:
    blocks = [
        (block, _street_name(index))
        for index, street in enumerate(streets)
        for block in pairwise(street.corners)
        if all(column in district.columns and row in district.rows for column, row in block)
    ]
    addresses = []
    for (start, end), street_name in random.choices(blocks, k=district.sites):
        (x0, y0), (x1, y1), share = corners[start], corners[end], random.uniform(0.1, 0.9)
        point = (x0 + share * (x1 - x0), y0 + share * (y1 - y0))
        along = sum(start) + share * (sum(end) - sum(start))
        addresses.append((point, f"{1 + round(20 * along)} {street_name}"))
    return [
        Site(
            f"{district.name[0]}{number + 1:03}",
            address,
            district,
            point,
            district.rounds[number * len(district.rounds) // district.sites],
            district.kg_per_day * random.lognormvariate(-0.06, 0.35),
        )
        for number, (point, address) in enumerate(sorted(addresses))
    ]


def _street_name(index: int) -> str:
    kind, tree = divmod(index, len(TREES))
    return f"{TREES[tree]} {STREET_KINDS[kind % len(STREET_KINDS)]}"


def _weigh(random: Random, sites: list[Site]) -> Iterator[tuple[dt.date, Site, int]]:
    """Containers fill day by day and are emptied on their round. A first week, not recorded, fills them."""
    held_kg = dict.fromkeys(sites, 0.0)
    for offset in range(-7, (NEXT_DAY - FIRST_DAY).days + 1):
        date = FIRST_DAY + dt.timedelta(days=offset)
        citywide = THROWN_AWAY[date.weekday() - 1] * random.lognormvariate(0, 0.05)
        for site in sites:
            held_kg[site] += site.kg_per_day * citywide * random.lognormvariate(-0.03, 0.25)
            if date.weekday() in site.weekdays:
                if date >= FIRST_DAY:
                    yield date, site, 5 * round(held_kg[site] / 5)
                held_kg[site] = 0


def _row(site: Site) -> tuple[object, ...]:
    days = "|".join(calendar.day_abbr[weekday] for weekday in site.weekdays)
    turn, rest = divmod(int(site.id[1:]), SITES_PER_NOTE)
    notes = "" if rest else NOTES[turn % len(NOTES)]
    return site.id, site.name, site.district.name, *lon_lat(site.point), site.district.service_min, days, notes


def write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows([header, *rows])


def _write_streets(path: Path, corners: dict[Corner, Point], streets: list[Street]) -> None:
    lines = [LineString([lon_lat(corners[corner]) for corner in street.corners]) for street in streets]
    columns = [{"class": s.road_class, "oneway": s.oneway, "speed_kmh": s.speed_kmh} for s in streets]
    gpd.GeoDataFrame(columns, geometry=lines, crs="EPSG:4326").to_file(path, SPATIAL_INDEX="NO")


if __name__ == "__main__":
    generate(EXAMPLE)
