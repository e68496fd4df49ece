"""Generate the kerbside town's streets and weighbridge tickets: `python -m data.kerbside`."""

import datetime as dt
import json
import math
from collections import Counter
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from random import Random
from typing import Any

from data import KERBSIDE_TOWN, LAST_WEIGHED_DAY
from data.generate import SEED, TREES, write_csv
from data.streets import Corner, Point, lon_lat

COLUMNS, ROWS, BLOCK_M = 8, 7, 150
HIGH_STREET_ROW, ONE_WAY_COLUMNS = 3, {3: "yes", 4: "-1"}
CLOSES = ((0, 1), (0, 5), (7, 2), (7, 4), (7, 5))  # corners from which a dead end leaves the town
WEEKS, KG_PER_HOUSEHOLD, LOAD_KG = 6, 12, 9000

Feature = dict[str, Any]


def generate(folder: Path) -> None:
    random = Random(SEED)
    streets = list(_streets(random))
    lines = ",\n".join(json.dumps(street) for street in streets)
    (folder / "streets.geojson").write_text(f'{{"type": "FeatureCollection", "features": [\n{lines}\n]}}\n')
    write_csv(folder / "tickets.csv", ("date", "time", "round", "net_kg"), _tickets(random, streets))


def _streets(random: Random) -> Iterator[Feature]:
    at = {corner: _corner(random, corner) for corner in product(range(COLUMNS), range(ROWS))}
    for (column, row), start in at.items():
        if column + 1 < COLUMNS:
            name = "High Street" if row == HIGH_STREET_ROW else f"{TREES[row]} Road"
            yield _street(random, f"E{column}{row}", name, [start, at[column + 1, row]], row)
        if row + 1 < ROWS and (column in (0, COLUMNS - 1, *ONE_WAY_COLUMNS) or random.random() < 0.7):
            line, oneway = [start, at[column, row + 1]], ONE_WAY_COLUMNS.get(column, "no")
            # A one-way street is drawn as its traffic runs.
            line = line[::-1] if oneway == "-1" else line
            yield _street(random, f"N{column}{row}", f"{TREES[-1 - column]} Lane", line, row, oneway != "no")
    for number, (column, row) in enumerate(CLOSES):
        (x, y), outwards = at[column, row], 1 if column else -1
        line = [(x, y), (x + 70 * outwards, y + 10), (x + 120 * outwards, y + 55)]
        yield _street(random, f"C{column}{row}", f"{TREES[number]} Close", line, row)


def _corner(random: Random, corner: Corner) -> Point:
    column, row = corner
    return (
        column * BLOCK_M + 60 * math.sin(row / 2) + random.uniform(-12, 12),
        row * BLOCK_M + 50 * math.sin(column / 2.5) + random.uniform(-12, 12),
    )


def _street(random: Random, site_id: str, name: str, line: list[Point], row: int, is_one_way: bool = False) -> Feature:
    properties = {
        "site_id": site_id,
        "name": name,
        "class": "secondary" if name == "High Street" else "residential",
        "oneway": "yes" if is_one_way else "no",
        "direction": "forward" if is_one_way else "either",
        "households": random.randint(10, 38),
        "round": "North" if row >= HIGH_STREET_ROW else "South",
        "days": "Tue",
    }
    geometry = {"type": "LineString", "coordinates": [lon_lat(point) for point in line]}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def _tickets(random: Random, streets: list[Feature]) -> Iterator[tuple[dt.date, str, str, int]]:
    """One for each load that a round tips."""
    households = Counter[str]()
    for street in streets:
        households[street["properties"]["round"]] += street["properties"]["households"]
    for week, (name, count) in product(range(1 - WEEKS, 1), sorted(households.items())):
        kg = 20 * round(count * KG_PER_HOUSEHOLD * random.lognormvariate(0, 0.05) / 20)
        for load, lifted_kg in enumerate(range(0, kg, LOAD_KG)):
            time = f"{9 + 3 * load:02}:{random.randrange(60):02}"
            yield LAST_WEIGHED_DAY + dt.timedelta(weeks=week), time, name, min(LOAD_KG, kg - lifted_kg)


if __name__ == "__main__":
    generate(KERBSIDE_TOWN)
