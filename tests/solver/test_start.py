"""A search that starts from a given plan, with part of it fixed."""

from dataclasses import replace

import numpy as np
import pytest

from schemas.errors import InputError
from tasks.cost import cost_solution, price_solution
from tasks.model.plan import Route, Start, Visit
from tasks.solve import solve
from tests.builders import flat_job, flat_travel, site, station, truck
from tests.districts import random_district


def solved_in_haste(job, travel, monkeypatch, **keys):
    with monkeypatch.context() as patch:
        patch.setattr("solver.search.budget.default_work", lambda sites: 1)
        return solve(job, travel, **keys)


@pytest.mark.parametrize("seed", range(16))
def test_fixed_stops_stay_with_their_truck_while_the_rest_improves(seed, monkeypatch):
    job, travel = random_district(seed, 24)
    rough, rng = solved_in_haste(job, travel, monkeypatch), np.random.default_rng(seed)
    routes = tuple(
        route._replace(vehicle_id=f"no. {n}", fixed_visits=int(rng.integers(len(route.visits) + 1)))
        for n, route in enumerate(rough.routes)
    )
    solution = solve(job, travel, start=Start(routes))
    by_truck, plan = {route.vehicle_id: route for route in solution.routes}, cost_solution(job, travel, solution)
    for route in (route for route in routes if route.fixed_visits):
        assert by_truck[route.vehicle_id].visits[: route.fixed_visits] == route.visits[: route.fixed_visits]
    if solution.unserved == rough.unserved:
        assert plan.costs.total_cost <= price_solution(job, travel, rough).costs.total_cost + 1e-6


def test_a_good_plan_survives_a_search_too_short_to_find_it(monkeypatch):
    job, travel = random_district(2, 40)
    good = solve(job, travel)
    costs = [
        cost_solution(job, travel, solution).costs.total_cost
        for solution in (good, *(solved_in_haste(job, travel, monkeypatch, start=Start(r)) for r in (good.routes, ())))
    ]
    assert costs[1] <= costs[0] + 1e-6 < costs[2]


def test_a_route_without_tips_that_is_too_heavy_and_too_long_is_mended():
    job = flat_job([site(f"s{n}", 10, 0, 4, work_min=60) for n in range(9)])
    route = Route(job.vehicles[0], tuple(Visit(n, 4) for n in range(9)), "41")
    plan = cost_solution(job, flat_travel(job), solve(job, flat_travel(job), start=Start((route,), change_cost=1)))
    lifts = {shift.vehicle_id: sum(stop.kind == "site" for stop in shift.stops) for shift in plan.shifts}
    assert lifts == {"41": 6, "truck-1": 3}


def test_fixed_stops_that_break_a_rule_are_refused():
    job = flat_job([site("a", 1, 0, 6), site("b", 2, 0, 6)])
    route = Route(job.vehicles[0], (Visit(0, 6), Visit(1, 6)), "41", fixed_visits=2)
    with pytest.raises(InputError, match="the stops that are fixed break a rule"):
        solve(job, flat_travel(job), start=Start((route,)))


@pytest.mark.parametrize("km_apart", [0, 150], ids=["side by side", "too far apart to share a truck"])
def test_a_pool_is_no_dearer_than_its_districts_apart(km_apart):
    rng, names = np.random.default_rng(1), ("west", "east")
    depots = [{"id": name, "lon": n * km_apart, "lat": 0} for n, name in enumerate(names)]
    sites = [
        site(f"{name}{k}", *np.add(rng.uniform(-8, 8, 2), (n * km_apart, 0)), rng.uniform(0.5, 3), district=name)
        for n, name in enumerate(names)
        for k in range(25)
    ]
    vehicles = [truck(name, depot=name, shift_h=2) for name in names]
    pool = flat_job(sites, vehicles, [station(f"{d['id']} tip", d["lon"]) for d in depots], depots=depots)
    jobs = [pool, replace(pool, sites=pool.sites[:25]), replace(pool, sites=pool.sites[25:])]
    together, *apart = (cost_solution(job, flat_travel(job), solve(job, flat_travel(job))).costs for job in jobs)
    assert together.total_cost <= sum(costs.total_cost for costs in apart) + 1e-6


def test_tips_that_follow_no_site_are_dropped_from_a_start():
    job = flat_job([site("a", 1, 0)])
    route = Route(job.vehicles[0], (Visit(1), Visit(1), Visit(0, 1), Visit(1), Visit(1)), "41", fixed_visits=3)
    (found,) = solve(job, flat_travel(job), start=Start((route,))).routes
    assert (found.vehicle_id, found.visits) == ("41", (Visit(0, 1), Visit(1)))


def test_fixed_stops_end_at_whichever_station_keeps_the_rules():
    stations = [station("early", open="06:00", close="06:01"), station("tip")]
    job = flat_job([site("a", 1, 0), site("b", 2, 0)], stations=stations)
    route = Route(job.vehicles[0], (Visit(0, 1), Visit(1, 1)), "41", fixed_visits=2)
    (found,) = solve(job, flat_travel(job), start=Start((route,))).routes
    assert [job.places[visit.place].id for visit in found.visits] == ["a", "b", "tip"]


def test_a_pool_of_bins_at_a_few_addresses_sends_out_its_min_count_once():
    bins = [site(f"s{n}", 1 + n // 4, 0, 0.1, district="ABCD"[n // 4]) for n in range(16)]
    job = flat_job(bins, [truck(min_count=2)])
    plan = cost_solution(job, flat_travel(job), solve(job, flat_travel(job)))
    assert (len(plan.shifts), plan.unserved, plan.costs.total_cost) == (2, (), pytest.approx(200 + 2 + 8))
