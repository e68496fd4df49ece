import itertools
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest

from solver import capso
from solver.capso import Run, Settings, Strategy
from solver.capso.decoder import result_of
from solver.capso.flight import fly
from solver.params import Effort
from tests.solver.capso.districts import order_of, random_district


def finished(problem, seed=1, **settings):
    run = Run(problem, Settings(**settings), seed)
    run.advance_to(10**9)
    return run


@pytest.mark.parametrize("sites", range(1, 7))
def test_tiny_districts_reach_the_best_of_all_orders(sites):
    problem = random_district(sites, sites).problem
    best = min(result_of(problem, order_of(*order)).cost for order in itertools.permutations(range(sites)))
    assert capso.search(problem, Effort()).cost == pytest.approx(best)


@pytest.mark.parametrize("seed", range(5))
def test_plans_are_valid_and_priced_as_the_plain_evaluator_does(seed):
    district = random_district(seed, sites=40)
    result = capso.search(district.problem, Effort(seed))
    assert result.cost == pytest.approx(district.checked_cost(result), rel=1e-12)


def test_the_seed_alone_fixes_the_plan():
    problem = random_district(1, sites=40).problem
    with ThreadPoolExecutor(3) as threads:
        first, other, again = threads.map(lambda seed: capso.search(problem, Effort(seed)), [1, 2, 1])
    assert first == again == finished(problem).result() != other


def test_local_trials_count_and_the_budget_is_met_exactly():
    run = finished(random_district(1, sites=20).problem)
    assert run.evaluations == 100_000
    assert sum(run.strategy_uses) == 9073  # (100,000 - 200) / 11, the last turn cut short


def test_variants_change_the_choice_of_strategy():
    problem = random_district(1, sites=40).problem
    only = finished(problem, evaluations=1200, local_trials=0, strategies=(Strategy.EXPLORING,))
    assert only.strategy_uses == [0, 0, 1000, 0]
    assert finished(problem, adaptive=False).strategy_uses == pytest.approx([9073 / 4] * 4, rel=0.1)
    assert finished(problem).strategy_uses[Strategy.GREEDY] > 9073 / 3


def test_seconds_replace_the_count_of_evaluations(monkeypatch):
    monkeypatch.setattr(capso, "time", SimpleNamespace(perf_counter=itertools.count().__next__))
    shares = []
    capso.search(random_district(1, sites=20).problem, Effort(seconds=10, on_progress=shares.append))
    assert shares == [tick / 10 for tick in range(1, 11)]  # 100,000 evaluations take six slices


def test_no_time_at_all_still_gives_a_plan():
    district = random_district(1, sites=20)
    result = capso.search(district.problem, Effort(seconds=0))
    assert result.cost == pytest.approx(district.checked_cost(result))


def test_one_compilation_serves_every_search():
    capso.compile_kernels()
    capso.search(random_district(1, sites=3).problem, Effort(seconds=0))
    assert capso.is_compiled()
    assert len(fly.signatures) == 1
