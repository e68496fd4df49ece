"""Seeded districts that mix all the rules, judged by the plain evaluator."""

import math

import numpy as np
import pytest

from solver.evaluation.update import update_shift
from solver.fleet.statistics import scale_of
from solver.native.rng import seeded
from solver.operators.change_station import station_change_price
from solver.operators.context import objective
from solver.operators.neighbourhood import neighbourhood_of
from solver.operators.recreate import find_insertion, insert, recreate
from solver.params import Params
from solver.problem import Result
from solver.search.chain import Chain, Terms
from solver.search.strategies import Strategy, disturb
from solver.solution.routes import NONE, commit, roll_back, shift_of, touch
from solver.solution.snapshot import routes_in
from tasks.cost import cost_solution, price_solution
from tasks.cost.rules import find_breaches
from tasks.model.plan import Solution
from tasks.solve import routes_of, solve
from tasks.solve.arrays import build_problem
from tasks.solve.lifts import list_lifts
from tests.districts import brute_force_cost, random_district


@pytest.fixture(autouse=True)
def _wrapping_random_state():
    with np.errstate(over="ignore"):
        yield


class Bench:
    """A chain whose kernels the test calls one by one, as plain Python."""

    def __init__(self, seed):
        self.job, self.travel = random_district(seed, 14)
        self.lifts, _ = list_lifts(self.job, self.travel)
        self.problem = build_problem(self.job, self.travel, self.lifts)
        self.chain = Chain(self.problem, neighbourhood_of(self.problem), Params(), seeded(seed))
        self.chain.set_terms(Terms(self.problem.trucks["count"]))
        self.chain.begin(())
        routes = routes_in(self.chain.best)
        self.chain.set_terms(Terms(self.problem.trucks["count"], scale_of(self.problem, routes)))
        self.chain.begin(routes)
        self.solution, self.kept, self.search, *_ = self.chain.engine
        self.rng = np.random.default_rng(seed)

    def disturb(self, strategy):
        self.search.dials.listed = self.search.dials.pooled = 0
        site = self.rng.choice(np.flatnonzero(self.solution.nodes["trip"][: self.problem.sites] >= 0))
        disturb(self.problem, self.solution, self.search, strategy, int(site))

    def assert_books_agree_with_the_evaluator(self):
        routes = routes_of(self.job, self.lifts, Result(self.chain.routes, 0))
        plan, totals = price_solution(self.job, self.travel, Solution(routes)), self.solution.totals
        breaches = [breach for breach in find_breaches(plan) if breach.rule != "missed"]
        assert bool(breaches) == bool(totals.broken_shifts + totals.overloaded_shifts + totals.overtime_shifts)
        if not totals.broken_shifts:
            assert totals.running_cost + totals.fixed_cost == pytest.approx(plan.costs.total_cost, rel=1e-9)


@pytest.mark.parametrize("seed", range(16))
def test_every_move_books_its_exact_cost_and_can_be_taken_back(seed):
    bench = Bench(seed)
    for strategy in list(Strategy) * 4:
        tours_before, cost_before = bench.chain.routes, bench.chain.objective
        bench.disturb(strategy)
        bench.assert_books_agree_with_the_evaluator()
        whole = not bench.solution.totals.broken_shifts and recreate(
            bench.problem, bench.solution, bench.search, math.inf, 9
        )
        bench.assert_books_agree_with_the_evaluator()
        if whole and bench.rng.random() < 0.5:
            commit(bench.problem, bench.solution, bench.kept)
        else:
            roll_back(bench.problem, bench.solution, bench.kept)
            assert (bench.chain.routes, bench.chain.objective) == (tours_before, cost_before)


def test_an_insertion_costs_what_was_predicted_also_with_a_new_tip_or_truck():
    kinds, timed_errors = set(), []
    for bench in map(Bench, range(24)):
        problem, solution, search, insertion = bench.problem, bench.solution, bench.search, bench.search.insertion
        for strategy in [Strategy.STRINGS] * 4:
            bench.disturb(strategy)
            for site in search.pool[: search.dials.pooled * (solution.totals.broken_shifts == 0)]:
                before = objective(solution, search)
                find_insertion(problem, solution, search, site, 9)
                if (insertion.before, insertion.truck) != (NONE, NONE):
                    insert(problem, solution, search, site)
                    error = objective(solution, search) - before - insertion.price
                    if problem.trucks[solution.shifts[shift_of(problem, solution, site)].truck].timed:
                        timed_errors.append(abs(error))  # a wait further on is foreseen only if it is there already
                    else:
                        assert error == pytest.approx(0, abs=1e-7)
                    assert solution.totals.broken_shifts == 0
                    kinds.add((insertion.station != NONE, insertion.truck != NONE))
            roll_back(problem, solution, bench.kept)
    assert kinds == {(False, False), (True, False), (True, True)}
    assert np.mean(np.array(timed_errors) < 1e-7) > 0.9


def test_a_change_of_station_costs_what_was_predicted():
    outcomes = set()
    for bench in map(Bench, range(24)):
        problem, solution, search = bench.problem, bench.solution, bench.search
        for tip in set(solution.nodes["trip"][: problem.sites].tolist()) if problem.stations == 2 else ():
            other, shift = 2 * problem.sites + 1 - solution.nodes[tip].place, solution.trips[tip].shift
            if tip >= 0 and problem.access[solution.shifts[shift].truck, other].allowed:
                before, price = objective(solution, search), station_change_price(problem, solution, search, tip, other)
                touch(solution, tip).place = other
                update_shift(problem, solution, shift)
                change = math.inf if solution.totals.broken_shifts else objective(solution, search) - before
                assert change == pytest.approx(price, abs=1e-7) or (price == math.inf and change >= 0)
                outcomes.add(math.isinf(price))
                roll_back(problem, solution, bench.kept)
    assert outcomes == {False, True}


@pytest.mark.parametrize("seed", range(30))
def test_every_plan_keeps_every_rule(seed, monkeypatch):
    monkeypatch.setattr("solver.search.budget.default_work", lambda sites: 2_000_000)
    job, travel = random_district(seed, 40)
    plan = price_solution(job, travel, solve(job, travel))
    assert plan.shifts
    assert find_breaches(plan) == []


@pytest.mark.parametrize("seed", range(100, 120))
def test_a_tiny_district_costs_what_brute_force_finds(seed):
    job, travel = random_district(seed, 4)
    plan = cost_solution(job, travel, solve(job, travel))
    assert (math.inf if plan.unserved else plan.costs.total_cost) == pytest.approx(brute_force_cost(job, travel))


@pytest.mark.parametrize("sites", [30, 1100], ids=["as a swarm", "in parts"])
def test_a_seed_fixes_the_plan_whatever_the_threads(sites, monkeypatch):
    monkeypatch.setattr("solver.search.budget.default_work", lambda sites: 20_000_000)
    monkeypatch.setattr("solver.search.chains.LEAST_WORK_FOR_A_THREAD", 0)
    job, travel = random_district(3, sites)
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
