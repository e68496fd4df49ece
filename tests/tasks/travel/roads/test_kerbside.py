"""Legs between stretches, on a grid of 200 m blocks whose distances can be worked out by hand."""

import pytest

from tasks.cost import price_solution
from tasks.model.plan import Route, Solution, Visit
from tasks.travel import measure_travel
from tasks.travel.lines import trace_plans
from tasks.travel.roads import access
from tests.tasks.travel.roads.maps import (
    OsmMap,
    about,
    bin_at,
    length_m,
    lon_lat,
    needs_engine,
    network_of,
    road_job,
    stretch,
)

pytestmark = needs_engine


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    """The street at y = 400 is one-way to the east. No truck that comes east along y = 200 turns left at x = 400."""
    streets, blocks, ways = OsmMap(), (0, 200, 400), {}
    for at in (*blocks, 600):
        for start in blocks:
            ways["east", start, at] = streets.way((start, at), (start + 200, at), oneway="yes" if at == 400 else "no")
            ways["north", at, start] = streets.way((at, start), (at, start + 200))
    streets.restrict(ways["east", 200, 200], (400, 200), ways["north", 400, 200], {"restriction": "no_left_turn"})
    streets.way((600, 200), (900, 200))
    streets.way((0, 0), (100, 100), (200, 200))
    streets.node_tags[100, 100] = {"barrier": "bollard"}
    streets.way((0, 1000), (200, 1000))
    streets.way((550, 420), (450, 420), oneway="yes")
    return streets.write(tmp_path_factory.mktemp("maps") / "town.osm")


def leg_m(town, first, second):
    return network_of(road_job(town, [stretch(*first), stretch(*second)])).leg(0, 1)[0] * 1000


def test_a_leg_runs_from_one_stretchs_end_to_the_next_ones_start(town):
    assert leg_m(town, [(0, 200), (200, 200)], [(200, 200), (400, 200)]) == about(0)
    assert leg_m(town, [(0, 200), (200, 200)], [(400, 200), (600, 200)]) == about(200)
    assert leg_m(town, [(0, 208), (200, 208)], [(400, 208), (600, 208)]) == about(200)  # drawn along the kerb


def test_a_banned_turn_between_two_stretches_is_not_made(town):
    assert leg_m(town, [(200, 200), (400, 200)], [(400, 200), (400, 0)]) == about(0)
    assert leg_m(town, [(200, 200), (400, 200)], [(400, 200), (400, 400)]) == about(800)


def test_a_truck_turns_round_only_at_a_dead_end(town):
    assert leg_m(town, [(600, 200), (900, 200)], [(900, 200), (600, 200)]) == about(0)
    assert leg_m(town, [(200, 200), (400, 200)], [(400, 200), (200, 200)]) == about(800)


def test_each_way_that_cannot_be_driven_has_its_reason(town):
    lines = {
        "with the traffic": [(0, 400), (200, 400)],
        "against it": [(400, 400), (200, 400)],
        "past a bollard": [(0, 0), (100, 100), (200, 200)],
        "in a field": [(60, 100), (60, 150)],
        "an island": [(0, 1000), (200, 1000)],
        "beside a one-way street": [(550, 420), (450, 420)],
        "like no road": [(400, 100), (450, 50)],
    }
    job = road_job(town, [stretch(*line) for line in lines.values()])
    reasons = network_of(job).unreachable
    assert {name: tuple(map(reasons.get, job.ways(site))) for site, name in enumerate(lines)} == {
        "with the traffic": (None, access.WRONG_WAY),
        "against it": (access.WRONG_WAY, None),
        "past a bollard": (access.BARRED,) * 2,
        "in a field": (access.TOO_FAR,) * 2,
        "an island": (access.CUT_OFF,) * 2,
        "beside a one-way street": (access.CUT_OFF, None),
        "like no road": (access.TOO_FAR,) * 2,
    }


@pytest.mark.parametrize("most_nodes", [3000, 3])
def test_the_line_is_as_long_as_the_plan_and_marks_each_stretch(town, monkeypatch, most_nodes):
    monkeypatch.setattr("tasks.travel.network.MOST_NODES_IN_A_TABLE", most_nodes)
    sites = [
        stretch((200, 200), (400, 200)),
        stretch((400, 400), (400, 200)),
        bin_at(500, 610),
        stretch((0, 200), (0, 400)),
    ]
    job = road_job(town, sites)
    visits = (Visit(0, 1), Visit(1, 1, reversed=True), Visit(2, 1), Visit(3, 1, reversed=True), Visit(4))
    plan = price_solution(job, measure_travel(job), Solution((Route(job.vehicles[0], visits),)))
    ((traced,),), warnings = trace_plans([plan])
    assert (warnings, length_m(traced.line)) == ([], about(plan.shifts[0].km * 1000))
    assert traced.spans[2] is None
    first, last = traced.spans[1]
    assert traced.line.coords[first : last + 1] == [pytest.approx(lon_lat(400, y)) for y in (200, 400)]
