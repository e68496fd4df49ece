"""Each rule of shifts and sites, solved and priced. A km takes a minute and costs 1, and a truck costs 100."""

from datetime import time

import pytest

from tasks.cost import plan_warnings, price_solution
from tasks.cost.rules import find_breaches
from tasks.model.plan import Route, Solution, Visit
from tasks.solve import reasons as reason
from tests.builders import flat_job, flat_travel, site, station, truck
from tests.tasks.solve.planning import planned, reasons, routes

EAST_AND_WEST = [site("east", 20, 0), site("west", -20, 0)]


def lunch(earliest, latest, **keys):
    return {"break": {"minutes": 30, "earliest": earliest, "latest": latest, **keys}}


def leaves_min(shift):
    return shift.stops[0].departure_s / 60


@pytest.mark.parametrize(("latest_start", "after_min", "minutes"), [("10:00", 170, 20), ("08:00", 120, 70)])
def test_a_truck_leaves_as_late_as_spares_it_a_wait(latest_start, after_min, minutes):
    vehicle = truck(latest_start=latest_start, shift_h=2, cost_per_h=60)
    (shift,) = planned(flat_job([site("shop", 10, 0, open=time(9))], [vehicle])).shifts
    assert (leaves_min(shift), shift.costs.total_cost) == pytest.approx((after_min, 100 + 20 + minutes))


def test_a_truck_with_nothing_to_wait_for_leaves_at_shift_start():
    assert leaves_min(planned(flat_job([site("a", 10, 0)], [truck(latest_start="10:00")])).shifts[0]) == 0


def test_two_trucks_of_one_type_start_at_different_times():
    sites = [site("early", 10, 0, close=time(6, 30)), site("late", 10, 0, open=time(10))]
    plan = planned(flat_job(sites, [truck(latest_start="10:00", shift_h=1)]))
    assert sorted(map(leaves_min, plan.shifts)) == pytest.approx([0, 230])


def test_a_shift_that_starts_after_the_breaks_window_needs_none():
    vehicle = truck(latest_start="10:00", cost_per_h=60, **lunch("07:00", "08:00"))
    plan = planned(flat_job([site("shop", 10, 0, open=time(9), work_min=100)], [vehicle]))
    assert (routes(plan), plan.costs.time_cost) == (["yard shop tip yard"], pytest.approx(120))


@pytest.mark.parametrize(
    ("hours", "cost_per_h", "trucks", "cost"), [(0.5, 90, 1, 100 + 80 + 40 + 30), (0.5, 330, 2, 320), (0.3, 90, 2, 320)]
)
def test_overtime_replaces_a_truck_where_it_is_allowed_and_cheaper(hours, cost_per_h, trucks, cost):
    vehicle = truck(shift_h=1, cost_per_h=30, overtime={"hours": hours, "cost_per_h": cost_per_h})
    plan = planned(flat_job(EAST_AND_WEST, [vehicle]))
    assert (len(plan.shifts), plan.costs.total_cost) == (trucks, pytest.approx(cost))


@pytest.mark.parametrize(("max_km", "trucks"), [(80, 1), (79.9, 2), (40, 2)])
def test_max_km_bounds_each_trucks_day(max_km, trucks):
    assert planned(flat_job(EAST_AND_WEST, [truck(max_km=max_km)])).costs.total_cost == pytest.approx(100 * trucks + 80)


def test_a_site_beyond_max_km_is_left_out_for_that_reason():
    plan = planned(flat_job([site("near", 5, 0), site("far", 20, 0)], [truck(max_km=39)]))
    assert reasons(plan) == {"far": reason.OVER_MAX_KM}


def test_the_end_depot_decides_the_order_and_the_last_station():
    depots, stations = [station("yard"), station("shed", 30, 0)], [station("west"), station("east", 25, 0)]
    plan = planned(flat_job([site("b", 20, 0), site("a", 10, 0)], [truck(end_depot="shed")], stations, depots=depots))
    assert (routes(plan), plan.costs.total_cost) == (["yard a b east shed"], pytest.approx(130))


@pytest.mark.parametrize(("min_count", "trucks"), [(0, 1), (2, 2), (5, 3)])
def test_min_count_sends_trucks_out_while_there_are_sites_for_them(min_count, trucks):
    plan = planned(flat_job([site(name, 5, 0) for name in "abc"], [truck(min_count=min_count)]))
    assert (plan.costs.total_cost, list(plan_warnings(plan))) == (pytest.approx(110 * trucks), [])


def test_a_min_count_that_cannot_be_met_costs_no_site_and_is_told():
    plan = planned(flat_job(EAST_AND_WEST, [truck(), truck("cart", min_count=1, max_km=5)]))
    (warning,) = plan_warnings(plan)
    assert (plan.status, plan.costs.total_cost) == ("planned", pytest.approx(180))
    assert "min_count is not met in centre: 0 trucks of type cart" in warning


def test_a_truck_that_is_not_full_drives_to_the_station_where_it_may_rest():
    stations, rule = [station(), station("canteen", 12, 5)], lunch("07:00", "07:20", at=["canteen"])
    plan = planned(flat_job([site(name, 12, 0, work_min=60) for name in "ab"], [truck(**rule)], stations))
    (rest,) = (stop for stop in plan.shifts[0].stops if stop.kind == "break")
    assert (plan.job.places[rest.place].id, plan.costs.total_cost) == ("canteen", pytest.approx(100 + 24 + 10))


def test_the_last_tip_moves_to_the_station_of_the_break():
    stations, rule = [station(), station("canteen", 12, 5)], lunch("07:00", "07:20", at=["canteen"])
    plan = planned(flat_job([site("a", 12, 0, work_min=60)], [truck(**rule)], stations))
    assert ("canteen" in routes(plan)[0], plan.costs.total_cost) == (True, pytest.approx(100 + 12 + 5 + 13))


@pytest.mark.parametrize(("x_km", "start_min"), [(30, 30), (31, 120), (130, 130)])
def test_a_site_is_served_in_the_first_window_that_can_be_reached(x_km, start_min):
    school = site("school", x_km, 0, open=(time(6), time(8)), close=(time(6, 30), time(9)))
    assert planned(flat_job([school])).shifts[0].stops[1].start_s == pytest.approx(60 * start_min)


def test_a_station_that_shuts_for_a_while_is_waited_for():
    stations = [station(open="06:00|08:00", close="06:15|09:00")]
    assert planned(flat_job([site("a", 10, 0)], stations=stations)).shifts[0].hours == pytest.approx(2)


def test_windows_that_all_miss_the_shift_are_the_reason():
    bar = site("bar", 1, 0, open=(time(4), time(20)), close=(time(5), time(22)))
    assert reasons(planned(flat_job([bar]))) == {"bar": reason.CLOSED}


@pytest.mark.parametrize(("priority", "left_out"), [(0, ["clinic"]), (-1, ["clinic"]), (1, list("abcde"))])
def test_one_site_of_a_higher_priority_outweighs_any_number_of_others(priority, left_out):
    sites = [site("clinic", -29, 0, 0.1, priority=priority), *(site(name, 5, 0, 2) for name in "abcde")]
    plan = planned(flat_job(sites, [truck(count=1, shift_h=1)]))
    assert reasons(plan) == dict.fromkeys(left_out, reason.OUTRANKED if priority else reason.FLEET_FULL)


def test_priority_changes_nothing_while_all_can_be_served():
    sites = [site("a", 5, 0), site("b", 10, 0, priority=9), site("c", 15, 0, priority=-2)]
    assert planned(flat_job(sites)).costs.total_cost == pytest.approx(130)


def forecast(sd_t):
    """Two of them need 1.645 x 2 x sd_t of room."""
    return [site(name, 5, 0, 4, estimated=True, shared_sd_t=sd_t) for name in "ab"]


@pytest.mark.parametrize(
    ("keys", "sd_t", "trucks", "trips"),
    [({}, 0.6, 1, 1), ({}, 0.61, 1, 2), ({"max_day_t": 9}, 0.3, 1, 1), ({"max_day_t": 9}, 0.31, 2, 2)],
)
def test_a_trip_and_a_day_keep_room_for_the_forecasts_error(keys, sd_t, trucks, trips):
    plan = planned(flat_job(forecast(sd_t), [truck(**keys)]))
    assert (len(plan.shifts), sum(len(shift.trips) for shift in plan.shifts)) == (trucks, trips)


@pytest.mark.parametrize(
    ("keys", "sd_t", "details"),
    [
        ({}, 0.6, []),
        ({}, 0.61, ["trip 1 leaves 2.00 t free, where the forecast's error needs 2.01 t"]),
        ({"max_day_t": 9}, 0.31, ["the day leaves 1.00 t free, where the forecast's error needs 1.02 t"]),
    ],
)
def test_the_evaluator_checks_that_room(keys, sd_t, details):
    job = flat_job(forecast(sd_t), [truck(**keys)])
    solution = Solution((Route(job.vehicles[0], (Visit(0, 4), Visit(1, 4), Visit(2))),))
    assert [breach.detail for breach in find_breaches(price_solution(job, flat_travel(job), solution))] == details
