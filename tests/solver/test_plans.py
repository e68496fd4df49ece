"""Whole searches on seeded districts that mix all the rules, judged by the plain evaluator."""

from collections import Counter

import numpy as np
import pytest

from tasks.cost import cost_solution, price_solution
from tasks.cost.rules import find_breaches
from tasks.model.plan import Solution
from tasks.solve import solve
from tests.builders import flat_job, flat_travel, site, truck
from tests.districts import brute_force_costs, planted_district, random_district


@pytest.mark.parametrize("seed", range(40))
def test_every_plan_keeps_every_rule(seed, monkeypatch):
    monkeypatch.setattr("solver.search.budget.default_work", lambda sites: 2_000_000)
    job, travel = random_district(seed, 40)
    plan = price_solution(job, travel, solve(job, travel))
    assert plan.shifts
    assert find_breaches(plan) == []


@pytest.mark.parametrize("seed", range(100, 130))
def test_a_tiny_district_serves_and_costs_what_brute_force_finds(seed):
    job, travel = random_district(seed, 4)
    plan, costs = cost_solution(job, travel, solve(job, travel)), brute_force_costs(job, travel)
    served = frozenset(range(4)) - {left.place for left in plan.unserved}
    assert plan.costs.total_cost == pytest.approx(costs[served])
    for left in plan.unserved:
        kept = {index for index in served if job.sites[index].priority >= job.sites[left.place].priority}
        assert not any(sites >= {left.place, *kept} for sites in costs)


@pytest.mark.parametrize("seed", range(12))
def test_a_tight_fleet_in_tight_windows_serves_all_where_a_plan_exists(seed):
    job, travel, planted = planted_district(seed)
    assert find_breaches(price_solution(job, travel, Solution(planted))) == []
    assert cost_solution(job, travel, solve(job, travel)).unserved == ()


def test_the_search_comes_near_a_known_optimum_at_a_counted_effort(monkeypatch):
    """Twelve sites on each of twelve rays, with weights that fill a truck a ray.

    No plan drives less than twice each tonne's way to the depot over the capacity, which the rays nearly reach.
    """
    monkeypatch.setattr("solver.search.budget.default_work", lambda sites: 40_000_000)
    rng, sites = np.random.default_rng(1), []
    for ray, angle in enumerate(np.linspace(0, 2 * np.pi, 12, endpoint=False)):
        for number, tonnes in enumerate(rng.dirichlet(np.full(12, 3)) * 9.999):
            km = 8 + number
            sites.append(site(f"{ray}-{number}", km * np.cos(angle), km * np.sin(angle), tonnes))
    job = flat_job(sites, [truck(shift_h=2, fixed_cost=100)])
    plan = cost_solution(job, flat_travel(job), solve(job, flat_travel(job)))
    assert Counter(len(shift.trips) for shift in plan.shifts) == {3: 4}
    assert plan.costs.fuel_cost <= 12 * 2 * 19 * 1.005


def test_a_seed_fixes_the_plan_whatever_the_threads(monkeypatch):
    monkeypatch.setattr("solver.search.budget.default_work", lambda sites: 20_000_000)
    monkeypatch.setattr("solver.search.slices.LEAST_WORK_FOR_A_THREAD", 0)
    job, travel = random_district(3, 30)
    alone, together = (solve(job, travel, threads) for threads in (1, 3))
    assert alone.routes == together.routes
    assert find_breaches(price_solution(job, travel, together)) == []


def test_progress_is_reported_and_can_stop_the_search():
    shares = []

    def stop_half_way(share):
        shares.append(share)
        if share > 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solve(*random_district(1, 8), on_progress=stop_half_way)
    assert shares == sorted(shares)
    assert 0.5 < shares[-1] < 0.6
