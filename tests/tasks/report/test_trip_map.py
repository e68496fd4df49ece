import math
from itertools import combinations

import numpy as np
import pytest
from pyproj import Geod
from shapely import LineString

from tasks.report.map_backdrop import Backdrop
from tasks.report.map_frame import MapFrame, mercator
from tasks.report.map_labels import CHARACTER_PX, LINE_PX
from tasks.report.published import Trip
from tasks.report.trip_map import trip_maps

NOTHING = Backdrop(None, "", np.empty((0, 2)), np.empty((0, 2, 2)))


def maps_of(places, depot=(4.7, 52.3), station=(5.1, 52.3)):
    kinds = ["depot", *["site"] * len(places), "station"]
    points = [depot, *map(tuple, places), station]
    stops = [
        {"kind": kind, "seq": seq, "lon": lon, "lat": lat, "along_km": None, "entry_vertex": None, "exit_vertex": None}
        for seq, (kind, (lon, lat)) in enumerate(zip(kinds, points, strict=True))
    ]
    return trip_maps(Trip({}, stops, LineString(points)), stops[0], NOTHING)


def numbers_on(maps):
    runs = [label.text.split("-") for drawing in maps for label in drawing["labels"]]
    return {number for run in runs for number in range(int(run[0]), int(run[-1]) + 1)}


@pytest.mark.parametrize("count", [1, 2, 7, 30, 120])
def test_every_site_is_on_the_map_and_no_number_covers_another(count):
    steps = np.random.default_rng(count).normal(0.001, 0.002, (count, 2))
    maps = maps_of(np.array([4.9, 52.35]) + steps.cumsum(axis=0))
    assert maps[0]["frame"].holds(np.array(maps[0]["sites"]), 20).all()
    assert len(numbers_on(maps)) >= 0.95 * count
    for drawing in maps:
        for one, other in combinations(drawing["labels"], 2):
            is_beside = abs(one.x - other.x) >= CHARACTER_PX * len(one.text + other.text) / 2
            assert is_beside or abs(one.y - other.y) >= LINE_PX


def test_a_crowded_part_gets_a_close_up_with_its_numbers():
    street = [(4.9 + n / 2000, 52.35 + n % 2 / 2000) for n in range(20)]
    whole, close = maps_of([(4.8, 52.4), *street, (5.0, 52.4)])
    assert (numbers_on([whole]), numbers_on([close])) == ({1, 22}, set(range(2, 22)))
    x, y, width, height = whole["boxes"]["A"]
    assert all(x < at[0] < x + width and y < at[1] < y + height for at in whole["sites"][1:-1])


def test_sites_on_one_spot_share_a_number_even_at_the_yard():
    (drawing,) = maps_of([(4.9, 52.35)] * 9, depot=(4.9, 52.35), station=(4.9, 52.35))
    assert [label.text for label in drawing["labels"]] == ["1-9"]
    assert [sign["letter"] for sign in drawing["signs"]] == ["D", "T"]


def test_arrows_point_the_way_driven_and_signs_stand_where_it_leaves_the_map():
    (drawing,) = maps_of([(4.9, 52.32), (4.9, 52.31), (4.9, 52.3)], depot=(4.9, 52.5), station=(4.9, 52.2))
    assert {degrees for _, _, degrees in drawing["arrows"]} == {90}  # south
    depot, station = drawing["signs"]
    assert depot["is_beyond"]
    assert depot["y"] < 15
    assert station["is_beyond"]
    assert station["y"] > drawing["frame"].height - 15


@pytest.mark.parametrize("lat", [-34.6, 1.3, 69.6])
def test_the_scale_bar_is_true(lat):
    ends = mercator(np.array([(18.9, lat), (18.93, lat)]))
    frame = MapFrame.around(ends, 420, (170, 290), 30)
    px, text = frame.scale_bar()
    metres = Geod(ellps="WGS84").inv(18.9, lat, 18.93, lat)[2] * px / math.dist(*frame.px(ends))
    assert metres == pytest.approx(float(text.split()[0]) * (1000 if "km" in text else 1), rel=0.01)


def test_tiles_cover_the_map_and_lie_under_their_place():
    place = mercator(np.array([(4.9, 52.37)]))
    frame = MapFrame.around(place, 420, (170, 290), 30)
    tiles, (x, y) = frame.tiles("{s}/{z}/{x}/{y}/{-y}{r}"), frame.px(place)[0]
    (under,) = (tile.url for tile in tiles if tile.x <= x < tile.x + tile.size and tile.y <= y < tile.y + tile.size)
    row = int((1 - math.log(math.tan(math.radians(45 + 52.37 / 2))) / math.pi) / 2 * 2**16)
    assert under == f"a/16/{int(184.9 / 360 * 2**16)}/{row}/{2**16 - 1 - row}"
    first, last = tiles[0], tiles[-1]
    assert max(first.x, first.y) <= 0
    assert last.x + last.size >= frame.width
    assert last.y + last.size >= frame.height
