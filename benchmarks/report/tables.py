"""The Markdown tables."""

from collections.abc import Callable, Iterable, Sequence

import pandas as pd

from benchmarks.report.goals import GOALS, verdict
from benchmarks.report.standings import TIE, Standings
from benchmarks.solvers import CHALLENGER

LEGEND = (
    "Below, a cell is the mean over a solver's valid runs, with its mean trucks in brackets. "
    "Totals and gaps stand only where a solver has a valid plan for every instance."
)


def goals_table(standings: Sequence[Standings]) -> str:
    by_set = {its_standings.name: its_standings for its_standings in standings}
    rows = [(goal.set, goal.wording, *verdict(goal, by_set.get(goal.set))) for goal in GOALS]
    return _markdown(("Set", "Goal", CHALLENGER, "Verdict"), rows)


def set_table(standings: Standings) -> str:
    solvers, instances = standings.solvers, standings.instances
    lowest = pd.DataFrame({solver: standings.mean(solver) for solver in solvers}).min(axis=1)
    rows = []
    for name, known in instances.iterrows():
        runs = standings.runs[standings.runs["instance"] == name]
        cells = [_cell(runs[runs["solver"] == solver], lowest[name]) for solver in solvers]
        rows.append((name, f"{known['sites']:,.0f}", _with_trucks(known["best_known"], known["best_trucks"]), *cells))
    known_total = _number(instances["best_known"].sum(skipna=False), "{:,.2f}")
    for title, figure in SUMMARIES.items():
        figures = [figure(standings, solver) for solver in solvers]
        rows.append((f"*{title}*", "", known_total if figure is _total else "", *figures))
    return _markdown(("Instance", "Sites", "Best known", *solvers), rows)


def versions_table(rows: pd.DataFrame) -> str:
    counts = rows.groupby(["solver", "version", "machine"], sort=False).size()
    return _markdown(("Solver", "Version", "Machine", "Runs"), [(*key, runs) for key, runs in counts.items()])


def _cell(runs: pd.DataFrame, lowest: float) -> str:
    valid = runs[runs["status"] == "valid"]
    if valid.empty:
        return ", ".join(runs["status"].unique())
    text = _with_trucks(valid["score"].mean(), valid["trucks"].mean())
    if valid["score"].mean() <= lowest * (1 + TIE):
        text = f"**{text}**"
    return text if len(valid) == len(runs) else f"{text}, {len(valid)} of {len(runs)} valid"


def _total(standings: Standings, solver: str) -> str:
    return _number(standings.mean(solver).reindex(standings.instances.index).sum(skipna=False), "{:,.2f}")


def _mean_gap(standings: Standings, solver: str) -> str:
    return _number(standings.gaps(solver).reindex(standings.instances.index).mean(skipna=False), "{:+.3f} %")


def _valid_runs(standings: Standings, solver: str) -> str:
    runs = standings.runs_of(solver)
    return f"{(runs['status'] == 'valid').sum()} of {len(runs)}"


def _seconds(standings: Standings, solver: str) -> str:
    runs = standings.runs_of(solver)
    return f"{runs['seconds'].mean():.1f} of {runs['budget_s'].mean():.1f}"


def _record(standings: Standings, solver: str) -> str:
    outcomes = standings.outcomes(solver)
    return "" if solver == CHALLENGER else ", ".join(str((outcomes == o).sum()) for o in ("win", "tie", "loss"))


SUMMARIES: dict[str, Callable[[Standings, str], str]] = {
    "Total": _total,
    "Mean gap": _mean_gap,
    "Valid runs": _valid_runs,
    "Mean seconds used": _seconds,
    f"{CHALLENGER} wins, ties, loses": _record,
}


def _with_trucks(score: float, trucks: float) -> str:
    return _number(score, "{:,.2f}") + _number(trucks, " ({:.3g})")


def _number(value: float, form: str) -> str:
    return "" if pd.isna(value) else form.format(value)


def _markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)
