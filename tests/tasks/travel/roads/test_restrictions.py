"""One long road, on which each rule has a 200 m link of its own and a 600 m way around it."""

import pytest

from tasks.travel import measure_travel
from tests.builders import truck
from tests.tasks.travel.roads.maps import OsmMap, about, bin_at, needs_engine, road_job, there_and_back_m

pytestmark = needs_engine

LORRY = {"tare_t": 16, "capacity_t": 10, "height_m": 3.8, "width_m": 2.55}
VAN = {"gross_weight_t": 3.5}
THROUGH, AROUND = 300, 700  # from 50 m before the link to 50 m after it
OPEN, CLOSED = (THROUGH, THROUGH), (AROUND, AROUND)
DESTINATION_ONLY = {"maxweight": "7.5", "maxweight:conditional": "none @ destination"}

RULES = [
    # what is tagged, tags, the lorry's metres there and back, the van's
    ("way", {}, OPEN, OPEN),
    ("way", {"oneway": "yes"}, (THROUGH, AROUND), (THROUGH, AROUND)),
    ("way", {"oneway": "-1"}, (AROUND, THROUGH), (AROUND, THROUGH)),
    ("way", {"oneway:hgv": "yes"}, (THROUGH, AROUND), OPEN),
    ("way", {"highway": "footway"}, CLOSED, CLOSED),
    ("way", {"hgv": "no"}, CLOSED, OPEN),
    ("way", {"access": "no", "hgv": "yes"}, OPEN, CLOSED),
    ("way", {"maxweight": "20"}, CLOSED, OPEN),
    ("way", {"maxweight": "26"}, OPEN, OPEN),
    ("way", {"maxweight": "27 st"}, CLOSED, OPEN),
    ("way", {"maxweight:backward": "20"}, (THROUGH, AROUND), OPEN),
    ("way", {"maxweightrating:hgv": "7.5"}, CLOSED, OPEN),
    ("way", {"maxweightrating": "40", "maxweight": "12"}, CLOSED, OPEN),
    ("way", DESTINATION_ONLY, CLOSED, OPEN),
    ("way", {"maxheight": "3.7"}, CLOSED, OPEN),
    ("way", {"maxheight": "3.8"}, OPEN, OPEN),
    ("way", {"maxheight": "12'0\""}, CLOSED, OPEN),
    ("way", {"maxheight": "2"}, CLOSED, CLOSED),
    ("way", {"maxwidth": "2.3"}, CLOSED, OPEN),
    ("way", {"maxwidth": "2.55"}, OPEN, OPEN),
    ("node", {"barrier": "bollard"}, CLOSED, CLOSED),
    ("node", {"barrier": "height_restrictor", "maxheight": "2.5", "access": "yes"}, CLOSED, OPEN),
    ("node", {"maxwidth": "2.2"}, CLOSED, OPEN),
    ("node", {"maxweight": "12"}, CLOSED, OPEN),
    ("turn", {"restriction": "no_straight_on"}, (AROUND, THROUGH), (AROUND, THROUGH)),
    ("turn", {"restriction:hgv": "no_straight_on"}, (AROUND, THROUGH), OPEN),
    ("turn", {"restriction": "no_straight_on", "except": "hgv"}, OPEN, (AROUND, THROUGH)),
]


def link_x(tags, tagged="way"):
    return 100 + 400 * [rule[:2] for rule in RULES].index((tagged, tags))


@pytest.fixture(scope="module")
def road(tmp_path_factory):
    town = OsmMap()
    for tagged, tags, *_ in RULES:
        x = link_x(tags, tagged)
        before = town.way((x - 100, 0), (x, 0))
        link = town.way((x, 0), (x + 100, 0), (x + 200, 0), **(tags if tagged == "way" else {}))
        town.way((x, 0), (x, 200), (x + 200, 200), (x + 200, 0))
        town.way((x + 200, 0), (x + 300, 0))
        if tagged == "node":
            town.node_tags[x + 100, 0] = tags
        if tagged == "turn":
            town.restrict(before, (x, 0), link, tags)
    return town.write(tmp_path_factory.mktemp("maps") / "rules.osm")


@pytest.mark.parametrize(("tagged", "tags", "lorry_m", "van_m"), RULES, ids=[str(rule[:2]) for rule in RULES])
def test_each_truck_obeys_the_rules_that_concern_it(road, tagged, tags, lorry_m, van_m):
    ends = (link_x(tags, tagged) - 50, 0), (link_x(tags, tagged) + 250, 0)
    assert there_and_back_m(road, *ends, **LORRY) == about(lorry_m)
    assert there_and_back_m(road, *ends, **VAN) == about(van_m)


def test_a_limit_that_exempts_access_lets_the_truck_in_for_a_site(road):
    x = link_x(DESTINATION_ONLY)
    assert there_and_back_m(road, (x - 50, 0), (x + 80, 0), **LORRY) == about((130, 130))


def test_a_site_on_a_weak_street_is_left_to_the_van_and_like_trucks_share_a_network(road):
    vehicles = [truck("lorry", **LORRY), truck("twin", **LORRY), truck("van", **VAN)]
    site = bin_at(link_x({"maxweight": "20"}) + 100, 0)
    travel = measure_travel(road_job({"roads": str(road), "max_snap_m": 50}, [site], vehicles))
    assert travel["lorry"].unreachable == {0: "too far from a road"}
    assert travel["van"].unreachable == {}
    assert travel["twin"] is travel["lorry"]
