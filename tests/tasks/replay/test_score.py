from dataclasses import replace
from datetime import time

import pytest

from tasks.cost import price_solution
from tasks.model.plan import Route, Solution, Visit
from tasks.replay import score_plan
from tasks.replay.recourse import with_extra_tips
from tests.builders import KWH_A_KM, electric, flat_job, flat_travel, site, station, truck

LINE = [site("a", 10, 0, 4), site("b", 20, 0, 4)]
TIP = 2


def score(real_t, visits=((0, 4), (1, 4), (TIP, 0)), sites=LINE, **config):
    """As planned: 100 for the truck and 40 km, out to a and b and back to the station on the depot."""
    job = flat_job(sites, **config)
    real = replace(job, sites=tuple(replace(s, tonnes=tonnes) for s, tonnes in zip(sites, real_t, strict=True)))
    solution = Solution((Route(job.vehicles[0], tuple(Visit(*visit) for visit in visits)),))
    travel = flat_travel(job)
    return score_plan(price_solution(job, travel, solution), price_solution(real, travel, Solution(())), travel)


def test_a_load_that_just_fits_is_driven_as_planned():
    found = score([7, 3])
    assert (found.trips, found.overflows, found.planned_cost, found.driven_cost) == (1, 0, 140, 140)
    assert (found.forecast_tonnes, found.actual_tonnes, found.error_tonnes) == (8, 10, 4)


def test_a_full_truck_tips_and_comes_back():
    found = score([7, 3.1])
    assert (found.trips, found.overflows, found.planned_cost, found.driven_cost) == (1, 1, 140, 180)


def test_a_trip_that_needs_several_extra_tips_overflows_once_and_all_is_tipped():
    found = score([25, 6], stations=[station(fee_per_t=10)])
    assert (found.overflows, found.driven_cost) == (1, pytest.approx(140 + 20 + 20 + 40 + 310))


def test_a_split_site_shares_its_real_weight_among_its_visits():
    plan = {
        "sites": [site("a", 10, 0, 15), site("b", 20, 0, 0)],
        "visits": [(0, 10), (TIP, 0), (0, 5), (1, 0), (TIP, 0)],
    }
    assert [score([tonnes, 1], **plan).overflows for tonnes in (15, 18, 30)] == [0, 1, 2]


@pytest.mark.parametrize(("factor", "overtime_cost"), [(1.5, (1.5 * 130 - 30) / 3), (1, 100 / 3)])
def test_overtime_costs_a_multiple_of_an_ordinary_hour(factor, overtime_cost):
    found = score([7, 4], vehicles=[truck(shift_h=1, cost_per_h=30)], forecast={"overtime_factor": factor})
    assert (found.overtime_h, found.overtime_cost) == pytest.approx((1 / 3, overtime_cost))
    assert found.driven_cost == pytest.approx(180 + 40 + overtime_cost)


@pytest.mark.parametrize(
    ("hours", "extra_per_h", "late_h", "late_cost"),
    [(0.5, 60, 0, 0), (0.25, 60, 1 / 12, (1.5 * 130 - 90) / 12), (0.25, 600, 1 / 12, 0)],
)
def test_allowed_overtime_is_not_late_and_is_paid_once(hours, extra_per_h, late_h, late_cost):
    """With the extra tip, the shift takes 80 minutes."""
    vehicle = truck(shift_h=1, cost_per_h=30, overtime={"hours": hours, "cost_per_h": extra_per_h})
    found = score([7, 4], vehicles=[vehicle])
    assert (found.overtime_h, found.overtime_cost) == pytest.approx((late_h, late_cost))
    assert found.driven_cost == pytest.approx(180 + 40 + extra_per_h / 3 + late_cost)


def test_the_crew_leaves_when_the_plan_says_whatever_the_weights_turn_out_to_be():
    """It leaves at 08:40 to be at b when that opens. Knowing of the extra tip at a, it would have left earlier."""
    sites = [site("a", 10, 0, 4), site("b", 20, 0, 4, open=time(9), close=time(9, 5))]
    lunch = {"break": {"minutes": 30, "earliest": "08:00", "latest": "08:30"}}
    plan = {"sites": sites, "vehicles": [truck(latest_start="10:00", cost_per_h=60, **lunch)]}
    assert score([4, 4], **plan).driven_cost == pytest.approx(100 + 40 + 40)
    assert score([12, 4], **plan).driven_cost == pytest.approx(100 + 60 + 60)


@pytest.mark.parametrize(("near", "used"), [({}, "near"), ({"close": "07:00"}, "tip"), ({"streams": ["glass"]}, "tip")])
def test_the_extra_tip_is_at_the_nearest_station_that_is_sure_to_take_it(near, used):
    job = flat_job(LINE, stations=[station(), station("near", 21, 0, **near)])
    route = Route(job.vehicles[0], (Visit(0, 7), Visit(1, 5), Visit(TIP)))
    visits = with_extra_tips(job, flat_travel(job), route).route.visits
    assert [(job.places[place].id, tonnes) for place, tonnes, _ in visits] == [
        ("a", 7),
        ("b", 3),
        (used, 0),
        ("b", 2),
        ("tip", 0),
    ]


def test_a_full_compartment_is_tipped_at_its_own_station_and_the_other_stream_stays_on_board():
    sites = [site("a", 10, 0, 4, stream="paper"), site("b", 20, 0, 4, stream="glass")]
    stations = [station("glass", 15, 0, streams=["glass"], fee_per_t=1), station("paper", streams=["paper"])]
    config = {"vehicles": [truck(compartments={"glass": 4, "paper": 6})], "stations": stations}
    visits = ((0, 4), (1, 4), (2, 0), (3, 0))
    assert score([6, 4], visits, sites, **config).overflows == 0
    found = score([4, 4.5], visits, sites, **config)
    assert (found.overflows, found.driven_cost) == (1, 140 + 10 + 4.5)


@pytest.mark.parametrize(("real_t", "short"), [([4, 4], 0), ([5, 5], 1)])
def test_a_battery_that_the_real_weights_would_empty_turns_off_to_a_charger(real_t, short):
    """As planned it takes 10 + 14 + 36 kWh."""
    stations = [station(), station("plug", 15, 5, streams=[], charger_kw=60)]
    found = score(real_t, vehicles=[electric(60)], stations=stations, energy=KWH_A_KM)
    detour_km = 50**0.5 + 250**0.5 - 20
    assert (found.short_batteries, found.driven_cost) == (short, pytest.approx(140 + short * detour_km))
