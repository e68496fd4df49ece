import itertools

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from benchmarks.study import results, timed
from benchmarks.study.algorithms import CAPSO
from benchmarks.study.counted import FOR_RIVALS, FOR_ROUTES, FOR_VARIANTS, run_counted
from benchmarks.study.figures import draw_figures
from benchmarks.study.instances import build_instance
from benchmarks.study.results import Runs
from benchmarks.study.rivals import RIVALS
from benchmarks.study.rivals.genetic import order_crossover
from benchmarks.study.rivals.judge import new_judge
from benchmarks.study.tables import sign, table, write_into
from solver.capso.decoder import result_of
from solver.native.rng import seeded
from tests.solver.capso.districts import order_of, random_district


def random_instance(points):
    random = np.random.default_rng(1)
    return build_instance(random.random((points - 2, 2)), random.uniform(1, 9, points - 2))


def test_appendix_b_keeps_the_shape_and_the_proportions():
    customers = np.array([(10, 10), (70, 10), (10, 50)])
    instance = build_instance(customers, np.array([10, 20, 30]))
    assert instance.name == "Pro-5"
    assert [site.tonnes for site in instance.job.sites] == [0.5, 1, 1.5]
    assert instance.travel["truck"].km[[0, 0, 1], [1, 2, 2]] == pytest.approx(pdist(customers) / 2, rel=1e-4)


@pytest.mark.parametrize("name", RIVALS)
def test_a_rival_spends_its_budget_exactly_and_finds_a_tiny_optimum(name):
    district = random_district(3, sites=4)
    judge = new_judge(district.problem, evaluations=433)
    with np.errstate(over="ignore"):
        RIVALS[name](judge, seeded(1))
    best = min(result_of(district.problem, order_of(*order)).cost for order in itertools.permutations(range(4)))
    assert judge.spent[0] == 433
    assert judge.best_costs[-1] == pytest.approx(best)
    assert district.checked_cost(result_of(district.problem, judge.best_order)) == pytest.approx(best)


def test_order_crossover_by_hand():
    child = order_crossover(order_of(0, 1, 2, 3, 4, 5), order_of(5, 2, 4, 0, 3, 1), 2, 3)
    assert child.tolist() == [4, 0, 2, 3, 1, 5]


def test_the_sign_is_plus_where_capso_is_cheaper():
    low, high = list(range(10)), list(range(8, 18))
    assert [sign(low, high), sign(high, low), sign(low, [cost + 1 for cost in low]), sign([5] * 9, [5] * 9)] == [
        *"+-=="
    ]


def test_saved_runs_fill_their_place_in_the_page(tmp_path):
    results.save(tmp_path, CAPSO, [Runs("Pro-5", [1, 2, 3, 4, 5], {"fixed": 1})])
    results.save(tmp_path, "SA+GA", [Runs("Pro-5", [7, 8, 9, 10, 11], {"fixed": 7})])
    page = tmp_path / "page.md"
    page.write_text("before <!-- t -->stale<!-- /t --> after")
    write_into(page, "t", table(results.load(tmp_path, [CAPSO, "SA+GA", "not run"])))
    lines = page.read_text().splitlines()
    assert (lines[0], lines[-1]) == ("before <!-- t -->", "<!-- /t --> after")
    assert "| Pro-5 | 1<br>**3**<br>5 | 7<br>+ **9**<br>11 |" in lines
    assert "| against CAPSO |  | +200.0 % |" in lines


def test_runs_keep_what_the_figures_draw(tmp_path):
    kept = [run_counted(CAPSO, random_instance(points), runs=2, evaluations=1300) for points in (152, 201, 56)]
    assert [runs.instance for runs in kept] == [FOR_VARIANTS, FOR_RIVALS, FOR_ROUTES]
    assert np.sum(kept[0].stage_uses) == pytest.approx((1300 - 200) / 11, abs=6)  # twelve rounded means
    assert kept[1].curve[-1] == pytest.approx(np.mean(kept[1].costs), abs=0.51)
    results.save(tmp_path, CAPSO, kept)
    draw_figures(results.load(tmp_path, [CAPSO]), tmp_path)
    assert len(list(tmp_path.glob("*.png"))) == 5


def test_timed_runs_are_summarised_like_the_others():
    runs = timed.time_instance(timed.EQUAL_TIME, random_instance(6), runs=2)
    assert len(runs.costs) == 2
    assert sum(runs.best_parts.values()) == pytest.approx(min(runs.costs), abs=0.02)
