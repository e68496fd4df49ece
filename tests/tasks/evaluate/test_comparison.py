import pandas as pd
import pytest

from tasks.settings import load_config
from tests.tasks.evaluate.street import DATE, breaches, figures, place, truck
from wasteroute.console.evaluation import show_evaluation

LUNCH = {"break": {"minutes": 30, "earliest": "06:05", "latest": "06:08"}}
SAVED = ("saved_total_cost", "saved_km", "saved_vehicles", "saved_co2_t")


def files_in(folder):
    return {path: path.read_bytes() for path in folder.glob("out/[!._]*/*.*")}


@pytest.mark.parametrize("columns", [None, ["district", "stream", "vehicle_id", "vehicle_type", "seq", "location_id"]])
def test_our_own_stops_break_no_rule_and_save_nothing(street, columns):
    street.weigh(a=23.3, glass={"a": 1.5, "x": 0})
    street.configure(vehicles=[truck(cost_per_h=30, **LUNCH)], stations=[place("tip"), place("yard")], energy={})
    stops = pd.read_parquet(street.publish())
    assert {"break", "depot"} < set(stops.kind)
    stops[columns or stops.columns].to_parquet(street.folder / "own.parquet")
    evaluation = street.evaluate(routes=street.folder / "own.parquet")
    assert breaches(evaluation) == []
    assert figures(evaluation, *SAVED) == [pytest.approx((0, 0, 0, 0), abs=1e-9)] * 4
    assert set(figures(evaluation, "plan_run_id", "tips_placed")) == {("nightly", 0)}


def test_what_the_plan_cannot_serve_either_is_no_breach(street):
    street.weigh(a=23)
    street.configure(vehicles=[truck(count=1, max_stops=3)])
    stops = street.publish()
    assert len(pd.read_parquet(street.folder / "out/unserved"))
    evaluation = street.evaluate(routes=stops)
    assert (breaches(evaluation), figures(evaluation, "saved_total_cost")) == ([], [(0,), (0,)])


@pytest.mark.parametrize(
    ("tonnes", "keys", "trucks", "verdict"),
    [
        ({}, {}, ["idle"], "your routes collect 0.00 t and the plan 12.00 t"),
        ({}, {}, ["a b"], "your routes collect 8.00 t and the plan 12.00 t"),
        ({"c": 0}, {}, ["a b"], "your routes and the plan do not serve the same sites"),
        ({"x": None, "y": None}, {}, [("01", "truck", "x")], "your routes collect nothing"),
        ({}, {"max_km": 1}, ["a b c"], "your routes collect 12.00 t and the plan 0.00 t"),
    ],
)
def test_no_saving_is_claimed_for_other_work(street, capsys, tonnes, keys, trucks, verdict):
    street.weigh(**tonnes)
    street.configure(vehicles=[truck(**keys)])
    evaluation = street.evaluate(*trucks)
    assert figures(evaluation, "comparable", *SAVED) == [(False, None, None, None, None)]
    show_evaluation(load_config(street.folder), evaluation)
    printed = capsys.readouterr().out
    assert f"no saving can be given, since {verdict};" in printed
    assert "%" not in printed


def test_work_that_only_moves_between_districts_still_compares(street):
    evaluation = street.evaluate("a b tip c x tip", ("01", "truck", "y tip"))
    assert figures(evaluation, "comparable", "saved_km") == [(True, 0), (True, 2)]


def test_the_published_plan_counts_whatever_solver_settings_made_it(street):
    assert figures(street.evaluate(routes=street.publish(seed=7, seconds=0.06)), "plan_run_id") == [("nightly",)] * 2


def test_a_plan_whose_input_has_changed_is_solved_anew(street):
    stops, said = street.publish(), []
    street.weigh(a=1)
    evaluation = street.evaluate(routes=stops, say=said.append)
    assert figures(evaluation, "district", "plan_run_id", "plan_km") == [("01", "nightly", 14), ("north", None, 10)]
    assert "north" in said[0]


def test_the_command_stores_its_tables_and_touches_no_plan(street, command):
    def evaluated(*trucks):
        street.write_routes(*trucks)
        return command("evaluate", street.folder, "--date", DATE, "--routes", street.routes)

    def stored(table):
        return pd.read_parquet(street.folder / "out" / table)

    street.publish()
    street.weigh(a=1)
    before = files_in(street.folder)
    flawed = evaluated("a b", ("01", "truck", "x"))
    assert flawed.returncode == 3
    assert "north: c is due but not visited [missed]" in flawed.stdout
    assert "north: your routes collect 5.00 t and the plan 9.00 t" in flawed.stdout

    mended = evaluated("a b", "c")
    assert mended.returncode == 0
    assert "the plan saves 110.00 EUR (50.0 %)" in mended.stdout
    assert stored("evaluations")[["district", "breaches"]].to_numpy().tolist() == [["01", 1], ["north", 0]]
    assert stored("breaches").location_id.tolist() == ["y"]
    assert before.items() <= files_in(street.folder).items()
