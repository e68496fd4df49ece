import pandas as pd
import pytest

from benchmarks.report import PLOT_NAME, write_report
from benchmarks.report.plot import curves
from benchmarks.results import COLUMNS, Results

USUAL = {"set": "amsterdam", "version": "1", "time_factor": 1.0, "seed": 1, "status": "valid", "trucks": 1}
USUAL |= {
    "seconds": 10,
    "budget_s": 10,
    "best_known": 100,
    "best_trucks": 1,
    "sites": 5,
    "set_size": 2,
    "machine": "pc",
}


def run(solver, instance, score, **fields):
    return USUAL | {"solver": solver, "instance": instance, "score": score} | fields


@pytest.fixture
def page(tmp_path):
    def written(*runs):
        pd.DataFrame(runs, columns=COLUMNS).to_csv(tmp_path / "runs.csv", index=False)
        return write_report(Results(tmp_path)).read_text()

    return written


def test_a_loss_is_shown_and_misses_the_goal(page):
    text = page(run("capso-plus", "a", 98), run("capso-plus", "b", 101), run("pyvrp", "a", 99), run("pyvrp", "b", 100))
    assert "| 199.00 against 200.00 | met |" in text
    assert "| 1 of 2 against pyvrp | **missed** |" in text
    assert "| b | 5 | 100.00 (1) | 101.00 (1) | **100.00 (1)** |" in text
    assert "| *capso-plus wins, ties, loses* |  |  |  | 1, 0, 1 |" in text


def test_an_invalid_plan_counts_for_nothing_however_cheap(page):
    text = page(run("capso-plus", "a", 99), run("ortools", "a", 50, status="incomplete"))
    assert "| a | 5 | 100.00 (1) | **99.00 (1)** | incomplete |" in text
    assert "| 1 of 1 against ortools | met, on 1 of 2 instances |" in text
    assert "1 of 2 runs gave no valid plan | **missed**" in page(
        run("capso-plus", "a", 99), run("capso-plus", "a", 9, seed=2, status="invalid")
    )


def test_versions_and_time_limits_are_not_mixed(page):
    old = run("capso-plus", "a", 10, version="old")
    text = page(old, run("capso-plus", "a", 120, time_factor=0.1), run("capso-plus", "a", 110, time_factor=0.5))
    assert "| 110.00 against 100.00 | **missed**, on 1 of 2 instances, in 0.5 times the time |" in text


@pytest.mark.parametrize("name", ["paper-like", "amsterdam-week", "taillard", "kim-small", "kim-large", "cvrp-x"])
@pytest.mark.parametrize(("score", "verdict"), [(100, "met"), (102, "**missed**")])
def test_each_goal_can_be_met_and_missed(page, name, score, verdict):
    where = {"set": name, "set_size": 1}
    text = page(run("capso-plus", "a", score, **where), run("pyvrp", "a", 101, **where))
    assert {line.split(" | ")[-1] for line in text.splitlines() if line.startswith(f"| {name} |")} == {f"{verdict} |"}


def test_the_plot_has_a_point_only_where_every_instance_has_a_valid_plan(page, tmp_path):
    runs = [run("pyvrp", name, 101) for name in "ab"]
    runs += [run("pyvrp", "a", 105, time_factor=0.1), run("pyvrp", "b", 90, time_factor=0.1, status="invalid")]
    assert curves(pd.DataFrame(runs))[["time_factor", "gap"]].to_numpy().tolist() == [[1, pytest.approx(1)]]
    assert PLOT_NAME in page(*runs)
    assert "pyvrp" in (tmp_path / PLOT_NAME).read_text()
