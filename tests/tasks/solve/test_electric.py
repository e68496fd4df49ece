"""Whole searches with batteries and split bodies, judged by hand and by brute force."""

import pytest

from tasks.cost import price_solution
from tasks.cost.rules import find_breaches
from tasks.solve import reasons as words
from tasks.solve import solve
from tests.builders import KWH_A_KM, electric, flat_job, site, station, truck
from tests.districts import brute_force_costs, electric_district
from tests.tasks.solve.planning import planned, reasons, routes


@pytest.mark.parametrize("seed", range(1, 7))
def test_a_tiny_district_costs_what_brute_force_finds(seed):
    job, travel = electric_district(seed, 3)
    plan, costs = planned(job, travel), brute_force_costs(job, travel, charges_first=False)
    served = frozenset(range(3)) - {left.place for left in plan.unserved}
    assert plan.costs.total_cost == pytest.approx(costs[served])
    assert not any(sites > served for sites in costs)


@pytest.mark.parametrize("seed", range(3))
def test_every_plan_keeps_every_rule(seed, monkeypatch):
    monkeypatch.setattr("solver.search.budget.default_work", lambda sites: 2_000_000)
    job, travel = electric_district(seed, 30)
    plan = price_solution(job, travel, solve(job, travel))
    assert (bool(plan.shifts), find_breaches(plan)) == (True, [])


@pytest.mark.parametrize(("carbon_price", "chosen"), [(990, "truck"), (1010, "electric")])
def test_a_mixed_fleet_is_chosen_by_cost_with_carbon(carbon_price, chosen):
    """20 km take 20 kWh at the wheels: 20 l and 50 kg of CO2 for the diesel truck, which costs 50 less."""
    energy = KWH_A_KM | {"useful_mj_per_l": 3.6, "co2_t_per_l": 0.0025, "carbon_price_per_t": carbon_price}
    job = flat_job([site("a", 10, 0, 0)], [truck(), electric(99, fixed_cost=150)], energy=energy)
    assert [shift.vehicle.id for shift in planned(job).shifts] == [chosen]


def test_a_truck_waits_to_charge_and_leaves_out_only_what_no_battery_reaches():
    sites = [site("east", 10, 0, 0), site("west", -10, 0, 0), site("far", 0, 30, 0)]
    plan = planned(flat_job(sites, [electric(25)], [station(charger_kw=60)], energy=KWH_A_KM))
    assert (reasons(plan), [shift.hours * 60 for shift in plan.shifts]) == (
        {"far": words.OUT_OF_RANGE},
        [pytest.approx(55)],
    )


@pytest.mark.parametrize("body", [{}, {"compartments": {"glass": 4, "paper": 6}}])
def test_a_truck_charges_on_its_way_to_a_far_station_and_again_on_its_way_back(body):
    sites = [site("a", 10, 0, 0, stream="glass"), site("a", 10, 0, 0, stream="paper")][: 1 + len(body)]
    stations = [station("plug", 20, 0, streams=[], charger_kw=60), station("landfill", 30, 0)]
    plan = planned(flat_job(sites, [electric(25, **body)], stations, energy=KWH_A_KM))
    assert (reasons(plan), routes(plan)) == ({}, [f"yard {'a ' * len(sites)}plug landfill plug yard"])


def test_a_split_body_lifts_two_streams_in_one_visit_and_empties_at_two_stations():
    sites = [site("a", 10, 0, 3, stream="glass"), site("a", 10, 0, 5, stream="paper")]
    stations = [station("kiln", 6, 1, streams=["glass"]), station("mill", 3, 1, streams=["paper"])]
    job = flat_job(sites, [truck(compartments={"glass": 4, "paper": 6})], stations)
    assert routes(planned(job)) == ["yard a a kiln mill yard"]
