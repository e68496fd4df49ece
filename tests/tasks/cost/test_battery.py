"""A 10 t truck draws 1 kWh a km, and 0.1 more for each tonne on board. A km takes a minute; 60 kW give 1 kWh in one."""

import datetime as dt

import numpy as np
import pytest
from scipy.optimize import linprog

from tasks.cost.rules import find_breaches
from tasks.cost.tabulate import tabulate
from tasks.model.stretch import Stretch
from tests.builders import KWH_A_KM, electric, flat_job, site, station, truck
from tests.tasks.cost.test_drive import priced


def town(usable_kwh, stations, sites=None, **keys):
    sites = sites or [site(name, 10, 0, 0) for name in "abc"]
    return flat_job(sites, [electric(usable_kwh, **keys)], stations, energy=KWH_A_KM)


def waits_min(plan):
    return [round(stop.charge_s / 60, 6) for stop in plan.shifts[0].stops if stop.kind == "station"]


def rules(plan):
    return [(breach.rule, breach.location_id) for breach in find_breaches(plan)]


def test_kwh_and_their_price_by_hand():
    """10 km empty and 10 km with 5 t are 25 kWh at the wheels, 50 from the battery, and the lift takes 2."""
    energy = KWH_A_KM | {"price_per_kwh": 0.25, "co2_t_per_kwh": 0.0005, "carbon_price_per_t": 100, "idle_l_per_h": 9}
    vehicle = truck(battery={"usable_kwh": 60, "efficiency": 0.5, "kwh_per_lift": 2})
    plan = priced(flat_job([site("a", 10, 0, 5, work_min=30)], [vehicle], energy=energy), "a tip")
    costs, tables = plan.costs, tabulate(plan, "run")
    assert (costs.kwh, costs.litres, costs.co2_t) == pytest.approx((52, 0, 0.026))
    assert (costs.fuel_cost, costs.carbon_cost) == pytest.approx((20 + 13, 2.6))
    assert tables["stops"]["charge_kwh"].to_pylist() == pytest.approx([60, 38, 8, 8])
    for name in ("stops", "trips", "shifts", "costs", "district_costs"):
        assert sum(tables[name]["kwh"].to_pylist()) == pytest.approx(52)


def test_a_stretch_draws_with_half_its_tonnes_on_board():
    street = site("a", 0, 0, 4, work_min=10, stretch=Stretch(length_km=2))
    assert priced(town(50, [station()], [street]), "a tip").costs.kwh == pytest.approx(2 * 1.2)


@pytest.mark.parametrize(("usable_kwh", "found"), [(60, []), (59.99, [("battery", "tip")]), (25, [("battery", "b")])])
def test_a_battery_may_end_empty_but_not_below(usable_kwh, found):
    assert rules(priced(town(usable_kwh, [station()]), "a tip b tip c tip")) == found


def test_a_truck_charges_while_it_tips_and_waits_only_for_what_it_lacks():
    plan = priced(town(30, [station(charger_kw=60, tipping_min=6)]), "a tip b tip c tip")
    assert (waits_min(plan), rules(plan)) == ([4, 14, 0], [])
    assert plan.shifts[0].hours * 60 == pytest.approx(60 + 18 + 18)
    assert [row for row in tabulate(plan, "")["stops"]["charge_min"].to_pylist() if row] == pytest.approx([4, 14])


def test_it_waits_at_the_faster_charger_whichever_comes_first():
    job = town(30, [station("fast", charger_kw=120), station("slow", charger_kw=30)])
    assert waits_min(priced(job, "a fast b slow c slow")) == [10, 20, 0]
    assert waits_min(priced(job, "a slow b fast c slow")) == [20, 10, 0]


def test_it_fills_up_no_further_than_is_of_use():
    """The slow charger fills the battery during the tip in any case."""
    stations = [station("fast", charger_kw=120), station("slow", charger_kw=30, tipping_min=60)]
    sites = [site("a", 10, 0, 0), site("b", 10, 0, 0), site("c", 15, 0, 0)]
    assert waits_min(priced(town(30, stations, sites), "a fast b slow c fast")) == [5, 0, 0]


def test_it_charges_early_where_it_would_wait_for_a_site_anyway():
    sites = [site("a", 10, 0, 0), site("b", 10, 0, 0, open=dt.time(7)), site("c", 10, 0, 0)]
    plan = priced(town(40, [station(charger_kw=60)], sites), "a tip b tip c tip")
    assert (waits_min(plan), plan.shifts[0].hours * 60) == ([20, 0, 0], pytest.approx(90))


def test_charge_from_waiting_for_a_station_to_open_spares_a_later_wait():
    plan = priced(town(40, [station(charger_kw=60, open="06:35")]), "a tip b tip c tip")
    assert (waits_min(plan), rules(plan)) == ([0, 5, 0], [])
    assert plan.shifts[0].hours * 60 == pytest.approx(60 + 15 + 5)


def test_the_wait_comes_before_the_tip_and_so_can_miss_the_window():
    stations = [station("early", charger_kw=60, close="06:25"), station("late")]
    assert rules(priced(town(35, stations), "a early b c late")) == []
    assert rules(priced(town(34, stations), "a early b c late")) == [("window", "early")]


def test_a_break_charges_nothing():
    rest = {"break": {"minutes": 30, "earliest": "06:00", "latest": "06:30", "at": ["tip"]}}
    plan = priced(town(30, [station(charger_kw=60)], **rest), "a tip b c tip")
    assert (waits_min(plan), plan.shifts[0].hours * 60) == ([10, 0], pytest.approx(40 + 30 + 10))


def test_a_station_may_be_visited_only_for_its_charger_and_the_load_stays_on_board():
    job = town(20, [station(fee_per_t=10), station("plug", 10, 0, streams=[], charger_kw=60)], [site("a", 10, 0, 5)])
    plan = priced(job, "a plug tip")
    assert (waits_min(plan), rules(plan), plan.costs.tipping_cost) == ([5, 0], [], 50)
    assert [stop.load_t for stop in plan.shifts[0].stops] == [0, 5, 5, 0, 0]
    assert tabulate(plan, "")["trips"]["capacity_t"].to_pylist() == [0, 10]
    assert rules(priced(job, "a plug")) == [("tip_last", None)]


def test_a_charger_is_no_station_for_diesel_trucks():
    job = flat_job([site("a", 1, 0)], stations=[station(charger_kw=50), station("plug", streams=[], charger_kw=50)])
    assert job.stations == flat_job([site("a", 1, 0)]).stations


def test_the_battery_must_carry_the_forecasts_error_too_but_costs_do_not():
    job = town(25.5, [station()], [site("a", 10, 0, 5, own_sd_t=0.3, shared_sd_t=0.4)])
    plan = priced(job, "a tip")
    assert (plan.costs.kwh, rules(plan)) == (pytest.approx(25), [("battery", "tip")])
    assert plan.shifts[0].stops[-1].least_kwh == pytest.approx(0.5 - 0.5 * 1.6448536)


@pytest.mark.parametrize("seed", range(20))
def test_without_windows_no_other_waits_are_shorter(seed):
    """By a linear programme in what each charger gives: its tip's share for free, and the rest for a wait."""
    rng, stops = np.random.default_rng(seed), 6
    stations = [
        station(f"s{n}", charger_kw=rng.choice([20, 60, 150]), tipping_min=rng.choice([0, 5, 15])) for n in range(stops)
    ]
    kwh = rng.uniform(5, 30, stops)
    job = town(30, stations, [site(f"a{n}", its / 2, 0, 0) for n, its in enumerate(kwh)], shift_h=24)
    plan = priced(job, " ".join(f"a{n} s{n}" for n in range(stops)))
    kw, tips_min = (np.array([its[key] for its in stations]) for key in ("charger_kw", "tipping_min"))
    so_far, used = np.tile(np.tri(stops), 2), kwh.cumsum()
    least = linprog(
        np.r_[np.zeros(stops), 60 / kw],
        np.r_[so_far, -so_far[:-1]],  # never above full, and never below empty at the next charger
        np.r_[used, 30 - used[1:]],
        bounds=[*((0, free) for free in kw * tips_min / 60), *[(0, None)] * stops],
    )
    assert (sum(waits_min(plan)), rules(plan)) == (pytest.approx(least.fun, abs=1e-4), [])
