from dataclasses import replace

import pandas as pd
import pytest
from typer.testing import CliRunner

from benchmarks import solvers
from benchmarks.__main__ import app
from benchmarks.harness import Selection, list_runs
from benchmarks.results import Results
from benchmarks.run import perform
from tasks.model.plan import Route, Solution, Visit

QUICK = ("--seeds", 1, "--time-factor", 0.01)


def benchmarks(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).output


def test_a_benchmark_runs_resumes_reports_and_publishes(data, tmp_path):
    folder = ("--results", tmp_path / "results")
    chosen = ("run", data, "--set", "kim-small", "--solver", "capso-plus", "--solver", "capso", "--workers", 1)
    benchmarks(*chosen, *QUICK, *folder)
    (row,) = Results(folder[1]).read().itertuples()  # capso knows no windows
    assert (row.solver, row.status, row.trucks, row.score) == ("capso-plus", "valid", 2, pytest.approx(18))
    assert "0 runs to make, 1 stored" in benchmarks(*chosen, *QUICK, *folder)

    benchmarks("report", *folder)
    assert "| kim-5 | 3 | 18.00 (2) | **18.00 (2)** |" in (folder[1] / "tables.md").read_text()

    benchmarks("workspace", data, "kim-small", "kim-5", tmp_path / "kim", "--publish", "capso-plus", *folder)
    (costs,) = pd.read_parquet(tmp_path / "kim/out/costs").itertuples()
    assert (costs.status, costs.total_cost) == ("planned", pytest.approx(18))
    assert "break" in set(pd.read_parquet(tmp_path / "kim/out/stops").kind)


def test_runs_of_another_source_are_made_again(data, tmp_path, monkeypatch):
    results, chosen = Results(tmp_path), Selection(["taillard"], ["capso-plus"])
    (run,) = list_runs(data, chosen)
    results.add(run, run.key._asdict() | {"status": "valid"}, None)
    assert run.key in results.done()
    monkeypatch.setattr(solvers, "version", lambda solver: "edited")
    assert list_runs(data, chosen)[0].key not in results.done()


@pytest.mark.parametrize(
    ("trucks", "status", "detail"),
    [
        ([[0, 1, 4], [2, 3, 4]], "valid", ""),
        ([[0, 1, 4]], "incomplete", "missed: 2"),
        ([[0, 1, 2, 3, 4]], "invalid", "capacity_t: 1, shift_h: 1"),
        ([[9]], "failed", "IndexError('tuple index out of range')"),
    ],
)
def test_a_solvers_word_is_not_taken(data, monkeypatch, trucks, status, detail):
    (run,) = list_runs(data, Selection(["taillard"], ["capso-plus"]))
    job = run.instance.job

    def solve(*_):
        visits = [tuple(Visit(place, job.places[place].tonnes) for place in places) for places in trucks]
        return Solution(tuple(Route(job.vehicles[0], its_visits) for its_visits in visits))

    monkeypatch.setattr(solvers, "solve", solve)
    row, _ = perform(run)
    assert (row["status"], row["detail"]) == (status, detail)


def test_only_peers_get_the_longer_time(data):
    (run,) = list_runs(data, Selection(["taillard"], ["capso-plus"], time_factors=[0.5]))
    run = replace(run, instance=replace(run.instance, seconds=1, peer_seconds=10))
    assert (run.budget_s, replace(run, key=run.key._replace(solver="pyvrp")).budget_s) == (0.5, 5)


@pytest.mark.slow
def test_every_peer_finds_the_optimum_of_each_set_that_it_takes(data, tmp_path):
    for package in ("pyvrp", "ortools", "vroom"):
        pytest.importorskip(package)
    chosen = ("--solver", "pyvrp", "--solver", "ortools", "--solver", "vroom", "--seeds", 1, "--results", tmp_path)
    for name, factor in (("taillard", 0.2), ("kim-small", 0.04), ("cvrp-x", 4)):
        benchmarks("run", data, "--set", name, "--time-factor", factor, *chosen)
    rows = Results(tmp_path).read()
    assert rows.groupby("solver").size().to_dict() == {"ortools": 3, "pyvrp": 3, "vroom": 1}
    assert set(rows.status) == {"valid"}
    assert rows.score.tolist() == pytest.approx(rows.best_known.tolist())
