import json
from dataclasses import replace

import pytest

from tasks.cost.rules import find_breaches
from tasks.cost.tabulate import tabulate
from tests.builders import flat_job, site, station, truck
from tests.tasks.cost.test_battery import rules
from tests.tasks.cost.test_drive import priced

STREAMS = {"g": "glass", "p": "paper", "m": "metal"}


def split_town(sites, stations=None, **keys):
    vehicle = truck(**{"capacity_t": 8, "compartments": {"glass": 4, "paper": 6}} | keys)
    stations = stations or [
        station(),
        *(station(s, streams=[s], fee_per_t=f) for s, f in (("glass", 1), ("paper", 10))),
    ]
    places = [site(name, 5, 0, tonnes, stream=STREAMS[name[0]]) for name, tonnes in sites.items()]
    return flat_job(places, [vehicle], stations)


def test_a_tip_empties_only_the_streams_that_the_station_takes():
    plan = priced(split_town({"g1": 3, "p1": 2, "g2": 4}), "g1 p1 glass g2 paper glass")
    stops = tabulate(plan, "")["stops"]
    assert (rules(plan), plan.costs.tipping_cost) == ([], 27)
    assert stops["load_t"].to_pylist() == [0, 3, 5, 2, 6, 4, 0, 0]
    assert json.loads(stops["compartments_t"][3].as_py()) == {"glass": 0, "paper": 2}
    assert stops["tipped_streams"].drop_null().to_pylist() == ["glass", "paper", "glass"]


@pytest.mark.parametrize(
    ("sites", "route", "found"),
    [
        ({"g1": 4, "p1": 4}, "g1 p1 tip", []),
        ({"g1": 3, "g2": 1.1}, "g1 g2 tip", [("compartments", "g2")]),
        ({"g1": 4, "p1": 4.1}, "g1 p1 tip", [("capacity_t", "p1")]),
        ({"p1": 4, "g1": 1, "p2": 3}, "p1 g1 glass p2 tip", [("compartments", "p2")]),
        ({"g1": 1, "m1": 1}, "g1 m1 tip", [("compartments", "m1")]),
        ({"g1": 1, "p1": 0}, "g1 p1 glass", [("tip_last", None)]),
        ({"g1": 1, "p1": 1}, "g1 paper p1 tip", [("stations", "paper")]),
    ],
)
def test_each_breach_of_a_split_body_is_named(sites, route, found):
    assert rules(priced(split_town(sites), route)) == found


@pytest.mark.parametrize(
    ("sites", "found"),
    [
        ({"g1": 3.9, "p1": 1}, []),
        ({"g1": 1.9, "g2": 2, "p1": 1}, ["trip 1 leaves 0.10 t free for glass"]),
        ({"g1": 3.9, "p1": 4}, ["trip 1 leaves 0.10 t free"]),
    ],
)
def test_the_reserve_holds_for_each_compartment_and_for_the_body(sites, found):
    job = split_town(sites)
    job = replace(job, sites=tuple(replace(place, own_sd_t=0.1) for place in job.sites))
    assert [breach.detail.split(",")[0] for breach in find_breaches(priced(job, " ".join([*sites, "tip"])))] == found
