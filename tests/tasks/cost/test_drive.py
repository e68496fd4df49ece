import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from tasks.cost import InvalidPlanError, cost_solution, price_solution
from tasks.cost.rules import find_breaches
from tasks.cost.tabulate import tabulate
from tasks.model.plan import Route, Solution, Visit
from tasks.solve import solve
from tests.builders import flat_job, flat_travel, site, station, truck
from tests.districts import random_district


def by_hand(job, *routes):
    index = {place.id: number for number, place in enumerate(job.places)}
    visits = [tuple(Visit(index[name], job.places[index[name]].tonnes) for name in route.split()) for route in routes]
    return Solution(tuple(Route(job.vehicles[0], its_visits) for its_visits in visits))


def priced(job, *routes):
    return price_solution(job, flat_travel(job), by_hand(job, *routes))


def test_each_cost_by_hand():
    """At 60 km/h beta v2 is 0.5 x 0.72 x 10 x 1 x (50/3)2 = 1,000 N, and alpha is 0.1 N a kg.

    6 km at 10 t take 12 MJ and 6 km at 14 t take 14.4 MJ: 2.64 l. Half an hour of idling adds 1.5 l.
    """
    energy = {"acceleration": 0.1, "rolling_resistance": 0, "drag_coefficient": 0.72, "frontal_area_m2": 10}
    energy |= {"air_density": 1, "useful_mj_per_l": 10, "idle_l_per_h": 3, "fuel_price_per_l": 2, "co2_t_per_l": 0.0025}
    tip = station(tipping_min=20, fee_per_t=30)
    costs = priced(
        flat_job([site("a", 6, 0, 4, work_min=10)], [truck(cost_per_h=50)], [tip], energy=energy), "a tip"
    ).costs
    assert (costs.litres, costs.co2_t) == pytest.approx((4.14, 0.01035))
    assert (costs.fixed_cost, costs.fuel_cost, costs.carbon_cost) == pytest.approx((100, 12 + 8.28, 1.035))
    assert (costs.time_cost, costs.tipping_cost, costs.total_cost) == pytest.approx((35, 120, 276.315))


def test_tipping_empties_the_truck_but_does_not_reset_the_clock():
    job = flat_job([site(name, 15, 0, 8, work_min=240) for name in "ab"], stations=[station(tipping_min=30)])
    plan = priced(job, "a tip b tip")
    assert [stop.load_t for stop in plan.shifts[0].stops] == [0, 8, 0, 8, 0, 0]
    assert plan.shifts[0].hours == pytest.approx(10)
    assert [breach.rule for breach in find_breaches(plan)] == ["shift_h"]


@pytest.mark.parametrize(
    ("rule", "routes", "vehicle", "fields"),
    [
        ("tip_last", ["a b"], {}, {}),
        ("missed", ["a tip"], {}, {}),
        ("capacity_t", ["a b tip"], {"capacity_t": 1.5}, {}),
        ("max_day_t", ["a tip b tip"], {"max_day_t": 1.5}, {}),
        ("max_stops", ["a b tip"], {"max_stops": 1}, {}),
        ("count", ["a tip", "b tip"], {"count": 1}, {}),
        ("vehicles", ["a b tip"], {}, {"vehicles": ("small",)}),
        ("window", ["a b tip"], {}, {"close": dt.time(6, 5)}),
        ("repeated", ["b a b tip"], {}, {"tonnes": 0}),
        ("tonnes", ["b tip b a tip"], {"capacity_t": 1}, {}),
    ],
)
def test_each_breach_is_named_and_keeps_a_plan_from_being_published(rule, routes, vehicle, fields):
    job = flat_job([site("a", 5, 0), site("b", 6, 0, **fields)], [truck(**vehicle)])
    assert rule in {breach.rule for breach in find_breaches(priced(job, *routes))}
    with pytest.raises(InvalidPlanError):
        cost_solution(job, flat_travel(job), by_hand(job, *routes))


def test_a_stop_has_the_snap_distance_of_the_truck_that_serves_it():
    job = flat_job([site("lane", 5, 0)], [truck("lorry"), truck("van")])
    flat = flat_travel(job)["van"]
    travel = {name: replace(flat, snap_m=np.array([m, 1, 1])) for name, m in (("lorry", 80), ("van", 3))}
    stops = tabulate(price_solution(job, travel, by_hand(job, "lane tip")), "run")["stops"]
    assert stops["snap_m"].to_pylist() == [1, 80, 1, 1]


def test_the_break_is_taken_while_the_truck_would_wait_anyway():
    rule = {"break": {"minutes": 30, "earliest": "06:00", "latest": "07:00"}}
    job = flat_job([site("a", 5, 0, work_min=15), site("b", 10, 0, open=dt.time(8))], [truck(**rule)])
    (shift,) = priced(job, "a b tip").shifts
    assert [stop.kind for stop in shift.stops].count("break") == 1
    assert shift.hours == pytest.approx(2 + 10 / 60)


@pytest.mark.parametrize("seed", range(4))
def test_stops_trips_and_shifts_add_up_to_the_plan_and_all_that_is_lifted_is_tipped(seed):
    job, travel = random_district(seed, 12)
    plan = cost_solution(job, travel, solve(job, travel))
    tables = {name: table.to_pandas() for name, table in tabulate(plan, "run").items()}
    columns = ["tonnes", "litres", "co2_t", *(name for name in tables["costs"] if name.endswith("_cost"))]
    for name in ("stops", "trips", "shifts"):
        assert tables[name][columns].sum().tolist() == pytest.approx(
            tables["costs"][columns].iloc[0].tolist(), rel=1e-12
        )
    for shift in plan.shifts:
        tipped_t = sum(stop.arrival_load_t for stop in shift.stops if stop.kind == "station")
        assert tipped_t == pytest.approx(sum(stop.tonnes for stop in shift.stops))
