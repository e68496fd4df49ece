"""Tables and a plot, from a folder of results alone."""

from pathlib import Path

import pandas as pd

from benchmarks.report.plot import plot_cost_against_time
from benchmarks.report.standings import Standings
from benchmarks.report.tables import LEGEND, goals_table, set_table, versions_table
from benchmarks.results import Results
from benchmarks.sets import SETS
from schemas.errors import InputError

PLOT_NAME = "cost-against-time.svg"


def write_report(results: Results) -> Path:
    if (rows := results.read()).empty:
        raise InputError(f"{results.file} holds no run; make some with `python -m benchmarks run`")
    rows = newest_versions(rows)
    standings = [Standings.of(rows[rows["set"] == name]) for name in SETS if (rows["set"] == name).any()]
    parts = ["## Goals", goals_table(standings)]
    if plot_cost_against_time(rows, results.folder / PLOT_NAME):
        parts.append(f"![Cost against time]({PLOT_NAME})")
    parts.append(LEGEND)
    for its_standings in standings:
        parts += [f"## {its_standings.name}", set_table(its_standings)]
    parts += ["## Versions and hardware", versions_table(rows)]
    page = results.folder / "tables.md"
    page.write_text("\n\n".join(parts) + "\n", encoding="utf-8")
    return page


def newest_versions(rows: pd.DataFrame) -> pd.DataFrame:
    """Of each solver only the version that ran last, so that no table mixes two."""
    return rows[rows["version"] == rows.groupby("solver")["version"].transform("last")]
