"""Small districts whose best plan can be worked out by hand. A km takes a minute and costs 1."""

import dataclasses
import datetime as dt
import math

import numpy as np
import pytest

from tasks.solve import reasons as reason
from tasks.travel.network import Network
from tests.builders import FREE_FUEL, flat_job, flat_travel, site, station, truck
from tests.tasks.solve.planning import planned, reasons, routes

BOTH_SOLVERS = pytest.mark.parametrize("solver", [{"algorithm": "capso"}, {"algorithm": "capso-plus"}], ids=str)
# One t km burns one litre and nothing else does: 10 m/s2 on 1,000 kg over 1,000 m is 10 MJ.
LITRE_PER_T_KM = {"acceleration": 10, "rolling_resistance": 0, "drag_coefficient": 0, "useful_mj_per_l": 10}


@BOTH_SOLVERS
def test_one_light_bin_is_tipped_before_the_drive_home(solver):
    plan = planned(flat_job([site("bin", 3, 4, 0.1)], stations=[station("tip", 3, 0)], solver=solver))
    assert routes(plan) == ["yard bin tip yard"]
    assert plan.costs.total_cost == pytest.approx(100 + 5 + 4 + 3)


@BOTH_SOLVERS
@pytest.mark.parametrize(("shift_s", "trucks"), [(3 * 2700, 1), (3 * 2700 - 1, 2)])
def test_three_trips_fit_a_shift_to_the_second(solver, shift_s, trucks):
    sites = [site(f"s{n}", 10, 0, 10, work_min=10) for n in range(3)]
    job = flat_job(sites, [truck(shift_h=shift_s / 3600)], [station(tipping_min=15)], solver=solver)
    assert len(planned(job).shifts) == trucks


@BOTH_SOLVERS
@pytest.mark.parametrize(("bins", "tonnes", "trips"), [(10, 10, 10), (100, 0.1, 1)])
def test_the_load_decides_the_number_of_trips(solver, bins, tonnes, trips):
    plan = planned(flat_job([site(f"s{n}", 5, 0, tonnes) for n in range(bins)], solver=solver | {"seconds": 0.2}))
    assert [len(shift.trips) for shift in plan.shifts] == [trips]


@BOTH_SOLVERS
def test_the_light_bin_goes_first(solver):
    sites = [site("heavy", 10, 0, 5), site("light", 5, 5 * math.sqrt(3), 1)]
    energy = LITRE_PER_T_KM | {"fuel_price_per_l": 0.01, "carbon_price_per_t": 0}
    plan = planned(flat_job(sites, [truck(tare_t=0)], energy=energy, solver=solver))
    assert routes(plan) == ["yard light heavy tip yard"]
    assert plan.costs.litres == pytest.approx(70)


@BOTH_SOLVERS
def test_a_site_heavier_than_the_truck_is_split_and_no_other(solver):
    plan = planned(flat_job([site("big", 5, 0, 25), site("full", 0, 5, 10), site("none", 1, 0, 0)], solver=solver))
    lifted = [(plan.job.places[s.place].id, s.tonnes) for s in plan.shifts[0].stops if s.kind == "site"]
    assert sorted(lifted) == [("big", 5), ("big", 10), ("big", 10), ("full", 10), ("none", 0)]


@pytest.mark.parametrize(("carbon_price_per_t", "first"), [(24, "heavy"), (26, "light")])
def test_a_longer_lighter_route_wins_above_a_carbon_price(carbon_price_per_t, first):
    """Heavy first is 30 km and 110 t km, light first 31 km and 70 t km: 1 = 40 l x 0.001 t/l x 25."""
    energy = LITRE_PER_T_KM | {"fuel_price_per_l": 0, "co2_t_per_l": 0.001, "carbon_price_per_t": carbon_price_per_t}
    job = flat_job([site("heavy", 0, 0, 5), site("light", 0, 0, 1)], [truck(tare_t=0)], energy=energy)
    km = np.array([[0, 10, 10, 10], [10, 0, 10, 10], [10, 11, 0, 0], [10, 11, 0, 0]], dtype=float)
    assert routes(planned(job, {"truck": Network(km, km)}))[0].split()[1] == first


def test_a_truck_tips_early_when_the_station_is_on_the_way():
    energy = LITRE_PER_T_KM | {"fuel_price_per_l": 0.1, "carbon_price_per_t": 0}
    job = flat_job([site("near", 4, 0, 4), site("far", 9, 0, 4)], stations=[station("tip", 5, 0)], energy=energy)
    (shift,) = planned(job).shifts
    assert [stop.arrival_load_t for stop in shift.stops if stop.kind == "station"] == [4, 4]


@pytest.mark.parametrize(("east_fee_per_t", "tips"), [(0, ["east", "west"]), (10, ["west", "west"])])
def test_each_trip_takes_the_near_station_unless_its_fee_is_high(east_fee_per_t, tips):
    sites = [site(f"s{x}{y}", x, y, 5) for x in (-20, 20) for y in (0, 1)]
    job = flat_job(sites, stations=[station("west", -21, 0), station("east", 21, 0, fee_per_t=east_fee_per_t)])
    assert sorted(stop for stop in routes(planned(job))[0].split() if stop in ("east", "west")) == tips


def test_the_one_small_truck_is_kept_for_the_narrow_lane():
    sites = [site(f"s{n}", n % 4, n // 4, work_min=20) for n in range(12)] + [site("lane", 20, 0, vehicles=("small",))]
    vehicles = [truck("small", count=1, fixed_cost=1, shift_h=1), truck("large")]
    plan = planned(flat_job(sites, vehicles))
    assert plan.status == "planned"
    assert [s.vehicle.id for s, route in zip(plan.shifts, routes(plan), strict=True) if "lane" in route] == ["small"]


def test_a_one_way_ring_is_driven_its_way():
    job = flat_job([site(f"s{n}", 0, 0) for n in range(6)])
    along = np.array([3, 1, 5, 2, 6, 4, 0, 0])
    km = (along[None] - along[:, None]) % 7.0
    assert routes(planned(job, {"truck": Network(km, km)})) == ["yard s1 s3 s0 s5 s2 s4 tip yard"]


def test_a_site_is_reached_through_another_when_the_direct_leg_is_too_slow():
    job = flat_job([site("hidden", 0, 0), site("gate", 0, 0)], [truck(shift_h=1)], travel={"matrix": "given below"})
    km = np.full((4, 4), 5.0)
    km[2:, 0] = 500
    assert routes(planned(job, {"truck": Network(km, km)})) == ["yard gate hidden tip yard"]


def test_two_sites_that_both_need_the_one_way_in_do_not_blame_the_fleet():
    sites = [site("hidden", 0, 0, work_min=20), site("gate", 0, 0), site("screened", 0, 0, work_min=20)]
    job = flat_job(sites, [truck(shift_h=1)], travel={"matrix": "given below"})
    km = np.full((5, 5), 5.0)
    km[3:, [0, 2]] = 500
    assert list(reasons(planned(job, {"truck": Network(km, km)})).values()) == [reason.NO_THROUGH_ROUTE]


def test_each_site_left_out_has_its_own_reason():
    sites = [
        site("island", 1, 0),
        site("remote", 80, 0),
        site("lane", 1, 0, vehicles=("bicycle",)),
        site("night", 1, 0, open=dt.time(20), close=dt.time(22)),
        site("dense", 1, 0, 9),
        site("light", 1, 0, 1, work_min=40),
        site("heavy", 1, 0, 2, work_min=40),
    ]
    job = flat_job(sites, [truck(count=1, shift_h=1, max_day_t=8)])
    network = dataclasses.replace(flat_travel(job)["truck"], unreachable={0: "unreachable"})
    plan = planned(job, {"truck": network})
    assert plan.status == "partial"
    assert reasons(plan) == {
        "island": "unreachable",
        "remote": reason.OUT_OF_REACH,
        "lane": reason.NO_TRUCK,
        "night": reason.CLOSED,
        "dense": reason.OVER_DAY_CAP,
        "light": reason.FLEET_FULL,
    }


@BOTH_SOLVERS
def test_a_day_with_nothing_servable_is_no_success(solver):
    assert planned(flat_job([site("remote", 80, 0)], [truck(shift_h=1)], solver=solver)).status == "failed"


def test_a_stream_goes_only_to_trucks_and_stations_that_take_it():
    stations = [station("oven", streams=["rest"]), station("furnace", 9, 0, streams=["glass"])]
    vehicles = [truck("press", streams=["rest", "paper"], fixed_cost=1), truck("crane", streams=["glass"])]
    glass, paper = (planned(flat_job([site("a", 1, 0)], vehicles, stations, stream=s)) for s in ("glass", "paper"))
    assert (routes(glass), glass.shifts[0].vehicle.id) == (["yard a furnace yard"], "crane")
    assert reasons(paper) == {"a": reason.NO_STATION}


def test_a_light_stream_fills_the_body_before_the_weight_limit():
    sites, streams = [site(f"s{n}", 5, 0, 1) for n in range(6)], {"plastic": {"density_t_per_m3": 0.1}}
    plan = planned(flat_job(sites, [truck(volume_m3=20)], stream="plastic", streams=streams))
    assert [stop.arrival_load_t for stop in plan.shifts[0].stops if stop.kind == "station"] == [2, 2, 2]


@pytest.mark.parametrize(("spread", "trips"), [("own_sd_t", 1), ("shared_sd_t", 2)])
def test_errors_that_move_together_need_more_room(spread, trips):
    """Four errors of 0.5 t add up to 1 t apart and 2 t together; 8 t + 1.645 of them fits 10 t only apart."""
    sites = [site(f"s{n}", 5, 0, 2, estimated=True, **{spread: 0.5}) for n in range(4)]
    assert len(planned(flat_job(sites, energy=FREE_FUEL)).shifts[0].trips) == trips


def test_an_estimate_that_is_a_risk_on_its_own_is_still_served():
    assert planned(flat_job([site("vague", 5, 0, 9, estimated=True, own_sd_t=3)])).status == "planned"


@pytest.mark.parametrize(
    ("date", "opens", "utc_start"),
    [
        (dt.date(2026, 3, 2), dt.time(23), "2026-03-02 22:00"),
        (dt.date(2026, 3, 28), dt.time(4), "2026-03-29 02:00"),
        (dt.date(2026, 10, 24), dt.time(4), "2026-10-25 03:00"),
    ],
)
def test_a_night_shift_meets_a_window_also_when_the_clocks_change(date, opens, utc_start):
    bar = site("bar", 5, 0, open=opens, close=dt.time((opens.hour + 3) % 24))
    (shift,) = planned(flat_job([bar], [truck(shift_start="22:00")], date=date, timezone="Europe/Amsterdam")).shifts
    assert f"{shift.start + dt.timedelta(seconds=shift.stops[1].start_s):%Y-%m-%d %H:%M}" == utc_start


@pytest.mark.parametrize(("work_min", "breaks"), [(110, 0), (111, 1)])
def test_only_a_shift_that_outlasts_the_window_takes_the_break(work_min, breaks):
    rule = {"break": {"minutes": 30, "earliest": "07:00", "latest": "08:00"}}
    assert routes(planned(flat_job([site("a", 5, 0, work_min=work_min)], [truck(**rule)])))[0].count("break") == breaks


def test_one_large_truck_replaces_two_small_ones_where_that_is_cheaper():
    sites = [site(f"s{n}", 20, n / 10, 1, work_min=2) for n in range(20)]
    small, large = truck("small", capacity_t=5, shift_h=2), truck("large", capacity_t=20, shift_h=2, fixed_cost=290)
    assert [shift.vehicle.id for shift in planned(flat_job(sites, [small, large])).shifts] == ["large"]
