import numpy as np
import pytest

from tasks.solve.lifts import list_lifts
from tasks.travel import measure_travel, trace
from tasks.travel.lines import trace_plans
from tasks.travel.network import Network
from tasks.travel.roads.access import CUT_OFF, NO_STATION, NO_WAY, NO_WAY_ON, TOO_FAR, find_unreachable
from tests.builders import flat_job, site, truck
from tests.tasks.solve.planning import planned
from tests.tasks.travel.roads.maps import (
    HESSE,
    MIDLANDS,
    OsmMap,
    about,
    bin_at,
    facility,
    grid_map,
    length_m,
    needs_engine,
    network_of,
    road_job,
)


@pytest.fixture(scope="module")
def village(tmp_path_factory):
    town = grid_map()
    town.way((20, -60), (180, -60))  # a yard that no road leads to
    town.way((0, -900), (200, -900))  # an island
    town.way((0, 0), (-150, 0), oneway="yes")  # a trap
    town.way((207, 0), (250, 50), (380, 50), (428, 0), tunnel="yes")
    return town.write(tmp_path_factory.mktemp("maps") / "village.osm")


@needs_engine
def test_sites_snap_past_roads_that_a_truck_could_not_use(village):
    network = network_of(road_job(village, [bin_at(50, -55), bin_at(150, -55), bin_at(-100, 0), bin_at(300, 45)]))
    assert network.unreachable == {}
    assert network.snap_m[:4] == about([55, 55, 100, 45])
    assert np.isfinite(network.km).all()


@needs_engine
def test_the_line_between_two_sites_of_a_cut_off_yard_is_on_the_main_road(village):
    job = road_job(village, [bin_at(50, -55), bin_at(150, -55)])
    line = trace(job, job.vehicles[0], [0, 1])
    assert [HESSE(*corner)[1] for corner in line.coords] == about([0, 0])
    assert length_m(line) == about(100)


@needs_engine
def test_sites_off_the_network_are_unserved_with_their_reason(village):
    job = road_job(village, [bin_at(600, -190), bin_at(600, -210), bin_at(100, -890)])
    lifts, unserved = list_lifts(job, measure_travel(job))
    assert [lift.visit.place for lift in lifts] == [0]
    assert [(left.place, left.reason) for left in unserved] == [(1, TOO_FAR), (2, CUT_OFF)]
    assert network_of(job).snap_m[:3] == about([190, 210, 890])


@needs_engine
def test_the_limit_can_be_raised(village):
    job = road_job({"roads": str(village), "max_snap_m": 250}, [bin_at(600, -210)])
    assert network_of(job).unreachable == {}


@needs_engine
def test_a_station_off_the_map_is_warned_of_and_strands_the_sites_if_it_is_the_only_one(village, caplog):
    far, near = facility("far", 5000, 0), facility("near", 100, 0)
    assert network_of(road_job(village, [bin_at(50, 0)], stations=[far, near])).unreachable == {1: TOO_FAR}
    assert "cannot use station far: too far from a road" in caplog.text
    assert network_of(road_job(village, [bin_at(50, 0)], stations=[far])).unreachable == {0: NO_STATION, 1: TOO_FAR}


@needs_engine
def test_a_depot_off_the_map_is_named(village):
    job = road_job(village, [bin_at(50, 0)], depots=[facility("yard", 5000, 0)])
    assert list_lifts(job, measure_travel(job))[1][0].reason == "depot yard: too far from a road"


def test_every_leg_between_the_places_that_remain_is_finite():
    job = flat_job([site(name, 0, 0) for name in "abcd"])
    km = np.ones((6, 6))
    km[0, 5] = km[1, 2] = km[3, 1] = np.nan
    assert find_unreachable(job, job.vehicles[0], Network(km, km)) == {0: NO_WAY, 1: NO_WAY_ON}


@needs_engine
@pytest.mark.parametrize(("land", "kerb_y"), [(HESSE, -5), (MIDLANDS, 5)], ids=["drives right", "drives left"])
def test_a_kerbside_site_across_the_street_is_reached_by_turning_at_its_end(tmp_path, land, kerb_y):
    town = OsmMap(land)
    town.way((-100, 0), (50, 0), (500, 0))
    town.way((50, 0), (50, 300), oneway="yes")
    sites = [bin_at(100, kerb_y, land, kerbside=True), bin_at(100, -kerb_y, land, kerbside=True), bin_at(100, 5, land)]
    job = road_job(town.write(tmp_path / "street.osm"), sites, land=land)
    km, depot = network_of(job).km, 4
    assert km[depot, :3] * 1000 == about([100, 900, 100])
    assert km[:3, depot] * 1000 == about([900, 100, 100])
    for path in ([depot, 0, depot], [depot, 1, 0, 2], [0, 1, 0]):
        assert length_m(trace(job, job.vehicles[0], path)) == about(km[path[:-1], path[1:]].sum() * 1000)


@needs_engine
def test_lines_are_as_long_as_their_legs(grid):
    random = np.random.default_rng(1)
    spots = random.integers(0, 1150, (30, 2))
    job = road_job(grid, [bin_at(x, y, kerbside=bool(x % 3 == 0)) for x, y in spots.tolist()])
    km = network_of(job).km
    for path in random.integers(0, 32, (20, 8)):
        expected_m = km[path[:-1], path[1:]].sum() * 1000
        assert length_m(trace(job, job.vehicles[0], path.tolist())) == pytest.approx(expected_m, rel=0.01)


@needs_engine
@pytest.mark.parametrize("path", [[0], [0, 0], [1, 2]])
def test_a_truck_that_does_not_move_has_a_line_of_no_length(grid, path):
    job = road_job(grid, [bin_at(50, 5)])
    assert length_m(trace(job, job.vehicles[0], path)) == 0


@needs_engine
@pytest.mark.parametrize("tags", [{}, {"service": "driveway"}, {"service": "parking_aisle"}], ids=str)
def test_a_private_service_road_is_entered_for_a_site_and_is_no_short_cut(tmp_path, tags):
    town = OsmMap()
    town.way((-100, 0), (0, 0), (900, 0), (900, 600), (0, 600), (-100, 600))
    town.way((0, 0), (0, 300), (0, 600), highway="service", access="private", **tags)
    job = road_job(town.write(tmp_path / "estate.osm"), [bin_at(5, 280), bin_at(-50, 0), bin_at(-50, 600)])
    network = network_of(job)
    assert (network.unreachable, network.snap_m[0]) == ({}, about(5))
    assert network.km[[1, 0, 1], [0, 1, 2]] * 1000 == about([330, 330, 2500])


@needs_engine
def test_the_engine_tells_that_no_route_leads_to_another_network(tmp_path):
    twins = OsmMap()
    twins.way((0, 0), (500, 0))
    twins.way((0, 900), (500, 900))
    job = road_job(twins.write(tmp_path / "twins.osm"), [bin_at(100, 0), bin_at(100, 900)])
    assert network_of(job).unreachable == {1: NO_WAY}


@needs_engine
def test_an_end_depot_is_reached_by_road_or_named_as_the_reason(village):
    def job_ending_at(x_m, y_m):
        depots = [facility("yard", 0, 0), facility("shed", x_m, y_m)]
        return road_job(village, [bin_at(100, 0)], [truck(end_depot="shed")], depots=depots)

    job = job_ending_at(0, 150)
    plan = planned(job, measure_travel(job))
    ((line,),), warnings = trace_plans([plan])
    assert (plan.shifts[0].km * 1000, length_m(line), warnings) == (about(350), about(350), [])
    assert HESSE(*line.coords[-1]) == about((0, 150))
    job = job_ending_at(100, -900)
    assert [left.reason for left in list_lifts(job, measure_travel(job))[1]] == [f"end depot shed: {CUT_OFF}"]
