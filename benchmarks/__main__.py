"""`python -m benchmarks`: run the solvers side by side, report on the results, and export an instance."""

import datetime as dt
import sys
from collections import Counter
from pathlib import Path
from typing import Annotated, Any

import typer

from benchmarks import sets, solvers
from benchmarks.harness import Selection, list_runs, make_runs
from benchmarks.report import newest_versions, write_report
from benchmarks.results import Results, keys_of
from benchmarks.run import Run
from benchmarks.workspace import publish_run, write_workspace
from schemas.errors import InputError

OVERHEAD_S = 0.2  # to build a model, and to price and store its routes

Data = Annotated[Path, typer.Argument(help="The folder that holds the sets.")]
Folder = Annotated[Path, typer.Option("--results", metavar="DIR", help="Where runs.csv and the routes are kept.")]
DEFAULT_FOLDER = Path("out/benchmarks")

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)


def _repeatable(flag: str, meaning: str) -> Any:
    return typer.Option(flag, help=f"{meaning}; repeatable.", show_default=False)


@app.command()
def run(
    data: Data,
    set_names: Annotated[list[str] | None, _repeatable("--set", f"{', '.join(sets.SETS)}")] = None,
    solver_names: Annotated[list[str] | None, _repeatable("--solver", f"{', '.join(solvers.SOLVERS)}")] = None,
    patterns: Annotated[list[str] | None, _repeatable("--instance", "A name, or a pattern such as 'CMT1-*'")] = None,
    factors: Annotated[list[float] | None, _repeatable("--time-factor", "Times the set's time limit")] = None,
    seeds: Annotated[int, typer.Option(min=1, help="Run the seeds from 1 to this.")] = 3,
    workers: Annotated[int, typer.Option(min=1, help="Runs at a time, on one core each.")] = 2,
    folder: Folder = DEFAULT_FOLDER,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Only say how long it would take.")] = False,
) -> None:
    """Make the chosen runs that the results do not hold yet."""
    if not all(0 < factor < float("inf") for factor in factors or ()):
        raise InputError("--time-factor must be a number above 0")
    chosen = Selection(
        set_names or list(sets.SETS),
        solver_names or solvers.SOLVERS,
        patterns or "*",
        range(1, seeds + 1),
        factors or [1],
    )
    results = Results(folder)
    runs, done = list_runs(data, chosen), results.done()
    waiting = [run for run in runs if run.key not in done]
    _announce(waiting, len(runs) - len(waiting), workers)
    if not dry_run:
        for number, row in enumerate(make_runs(waiting, results, workers), start=1):
            print(f"{number}/{len(waiting)} {_describe(row)}", flush=True)


@app.command()
def report(folder: Folder = DEFAULT_FOLDER) -> None:
    """Write tables.md and the plot beside the results, from the version of each solver that ran last."""
    results = Results(folder)
    print(write_report(results))
    rows = results.read()
    newest = newest_versions(rows)
    if older := len(rows) - len(newest):
        print(f"warning: {older} runs of earlier versions are left out", file=sys.stderr)
    for solver, version in dict(zip(newest["solver"], newest["version"], strict=True)).items():
        if solver in solvers.OURS and version != solvers.version(solver):
            print(f"warning: the source of {solver} has changed since its runs", file=sys.stderr)


@app.command()
def workspace(
    data: Data,
    set_name: Annotated[str, typer.Argument(metavar="SET")],
    name: Annotated[str, typer.Argument(metavar="INSTANCE")],
    target: Annotated[Path, typer.Argument(metavar="DIR")],
    solver: Annotated[str | None, typer.Option("--publish", metavar="SOLVER", help="Publish its best run.")] = None,
    seed: Annotated[int | None, typer.Option(help="With --publish: only runs of this seed.")] = None,
    folder: Folder = DEFAULT_FOLDER,
) -> None:
    """Write an instance as a config with CSV files and a matrix."""
    instances = {instance.name: instance for instance in sets.load(set_name, data)}
    if name not in instances:
        raise InputError(f"{set_name} has no instance {name!r}; choose among {', '.join(instances)}")
    date = instances[name].job.date
    write_workspace(instances[name], target)
    print(f"wasteroute run {target} --date {date}")
    if solver is not None:
        results = Results(folder)
        rows = newest_versions(results.read()).query("set == @set_name and instance == @name and solver == @solver")
        rows = rows[rows["score"].notna() & (seed is None or rows["seed"] == seed)]
        if rows.empty:
            raise InputError(f"{results.file} holds no such run of {solver} on {name}; make one first")
        best = rows.assign(is_broken=rows["status"] != "valid").sort_values(["is_broken", "score"]).head(1)
        publish_run(target, date, results, keys_of(best)[0])
        print(f"Published in {target / 'out'}: {_describe(best.iloc[0].dropna().to_dict())}")


def _announce(waiting: list[Run], stored: int, workers: int) -> None:
    counts, seconds = Counter[str](), Counter[str]()
    for run in waiting:
        group = f"{run.key.set:<16}{run.key.solver:<12}"
        counts[group] += 1
        seconds.update({group: (run.budget_s + OVERHEAD_S) / workers})
    for group, runs in counts.items():
        print(f"{group}{runs:>5} runs  {_as_clock(seconds[group])}")
    total_s = max([seconds.total(), *(run.budget_s for run in waiting)])
    print(f"{len(waiting)} runs to make, {stored} stored; about {_as_clock(total_s)} on {workers} cores", flush=True)


def _as_clock(seconds: float) -> dt.timedelta:
    return dt.timedelta(seconds=round(seconds))


def _describe(row: dict[str, Any]) -> str:
    text = f"{row['set']} {row['instance']} {row['solver']} seed {row['seed']}: {row['status']}"
    if "score" in row:
        gap = f" ({100 * (row['score'] / row['best_known'] - 1):+.2f} %)" if row.get("best_known") else ""
        text += f", {row['score']:,.2f}{gap}, {row['trucks']:g} trucks, {row['seconds']:.1f} s"
    return f"{text} {row.get('detail', '')}".rstrip()


if __name__ == "__main__":
    try:
        app(prog_name="python -m benchmarks")
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
