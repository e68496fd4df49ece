"""Tiny maps in metres, whose distances can be worked out by hand."""

import os
from pathlib import Path
from xml.sax.saxutils import quoteattr

import geopandas as gpd
import pytest
from pyproj import Geod, Proj
from shapely import LineString

from tasks.model.job import MIXED, Job, Place
from tasks.model.stretch import Stretch
from tasks.settings import parse_config
from tasks.travel import has_road_engine, measure_travel
from tests.builders import DAY, truck

needs_engine = pytest.mark.skipif(
    not has_road_engine() and not os.environ.get("WASTEROUTE_TEST_ROADS"), reason="needs the roads extra"
)

HESSE = Proj(proj="aeqd", lon_0=9, lat_0=50, ellps="WGS84")
MIDLANDS = Proj(proj="aeqd", lon_0=-1.5, lat_0=52.5, ellps="WGS84")


def about(metres):
    return pytest.approx(metres, rel=0.005, abs=1)


def length_m(line):
    return Geod(ellps="WGS84").geometry_length(line)


def lon_lat(x_m, y_m, land=HESSE):
    return land(x_m, y_m, inverse=True)


def bin_at(x_m, y_m, land=HESSE, **fields):
    return Place("site", f"{x_m},{y_m}", *lon_lat(x_m, y_m, land), tonnes=1, **fields)


def stretch(*corners, either=True):
    line = tuple(lon_lat(*corner) for corner in corners)
    return Place(
        "site", str(corners), *line[0], tonnes=1, stretch=Stretch(length_m(LineString(line)) / 1000, either, line)
    )


def facility(name, x_m, y_m, land=HESSE):
    lon, lat = lon_lat(x_m, y_m, land)
    return {"id": name, "lon": lon, "lat": lat}


def road_job(travel, sites, vehicles=None, land=HESSE, **config):
    """`travel` is a map's path or the whole section. Unless told otherwise, depot and station are at 0, 0."""
    document = {
        "travel": travel if isinstance(travel, dict) else {"roads": str(travel)},
        "depots": [facility("yard", 0, 0, land)],
        "stations": [facility("tip", 0, 0, land)],
        "vehicles": vehicles or [truck()],
        **config,
    }
    return Job(parse_config(document, Path.cwd()), DAY, "centre", MIXED, tuple(sites))


def network_of(job):
    return measure_travel(job)[job.vehicles[0].id]


def there_and_back_m(travel, start, end, **vehicle):
    km = network_of(road_job(travel, [bin_at(*start), bin_at(*end)], [truck(**vehicle)])).km
    return km[0, 1] * 1000, km[1, 0] * 1000


class OsmMap:
    def __init__(self, land=HESSE):
        self.land, self.nodes, self.node_tags, self.ways, self.relations = land, {}, {}, [], []

    def way(self, *corners, **tags):
        refs = "".join(f'<nd ref="{self.nodes.setdefault(corner, len(self.nodes) + 1)}"/>' for corner in corners)
        self.ways.append(f'<way id="{len(self.ways) + 1}">{refs}{_tags({"highway": "residential", **tags})}</way>')
        return len(self.ways)

    def restrict(self, from_way, via, to_way, tags):
        members = [("way", from_way, "from"), ("node", self.nodes[via], "via"), ("way", to_way, "to")]
        body = "".join(f'<member type="{kind}" ref="{ref}" role="{role}"/>' for kind, ref, role in members)
        number = len(self.relations) + 1
        self.relations.append(f'<relation id="{number}">{body}{_tags({"type": "restriction", **tags})}</relation>')

    def write(self, path):
        nodes = []
        for corner, number in self.nodes.items():
            lon, lat = lon_lat(*corner, self.land)
            tags = _tags(self.node_tags.get(corner, {}))
            nodes.append(f'<node id="{number}" lon="{lon:.7f}" lat="{lat:.7f}">{tags}</node>')
        path.write_text("\n".join(['<osm version="0.6">', *nodes, *self.ways, *self.relations, "</osm>"]))
        return path


def grid_map(streets=6, block_m=200):
    """Every other east-west street is one-way, and uneven blocks keep two ways from being equally quick."""
    town, lines = OsmMap(), [n * block_m + 7 * n * n for n in range(streets)]
    for number, at in enumerate(lines):
        town.way(*((x, at) for x in lines), oneway="yes" if number % 2 and at != lines[-1] else "no")
        town.way(*((at, y) for y in lines))
    return town


def write_layer(path, lines, crs=25832, layer=None, **columns):
    geometry = [LineString(line) if isinstance(line, list) else line for line in lines]
    gpd.GeoDataFrame(columns, geometry=geometry, crs=HESSE.crs).to_crs(crs).to_file(path, layer=layer)
    return path


def _tags(tags):
    return "".join(f"<tag k={quoteattr(key)} v={quoteattr(value)}/>" for key, value in tags.items())
