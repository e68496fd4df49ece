"""The paper's Tables 2 and 3 as Markdown, and their places in the page."""

import re
from collections.abc import Sequence
from pathlib import Path
from statistics import mean

from scipy.stats import mannwhitneyu

from benchmarks.study.algorithms import CAPSO
from benchmarks.study.results import Runs

SIGNIFICANCE = 0.05


def sign(capso: Sequence[float], other: Sequence[float]) -> str:
    """By the Wilcoxon rank-sum test, corrected for ties: + if CAPSO is cheaper, - if dearer, = if it cannot tell."""
    if len({*capso, *other}) == 1:
        return "="
    test = mannwhitneyu(capso, other)
    if test.pvalue >= SIGNIFICANCE:
        return "="
    return "+" if test.statistic < len(capso) * len(other) / 2 else "-"


def table(results: dict[str, dict[str, Runs]]) -> str:
    """CAPSO against the others: best, mean, worst and sign for each instance, then the totals."""
    capso = results[CAPSO]
    columns = [["", *capso, "sum of means", "against CAPSO", "+ / = / -", "runs"]]
    for algorithm, by_instance in results.items():
        runs = [by_instance[instance] for instance in capso]
        signs = ["" if algorithm == CAPSO else sign(capso[r.instance].costs, r.costs) for r in runs]
        total, tally = _total(by_instance), " / ".join(str(signs.count(mark)) for mark in "+=-")
        against = ["", ""] if algorithm == CAPSO else [f"{100 * (total / _total(capso) - 1):+.1f} %", tally]
        columns.append([algorithm, *map(_cell, runs, signs), f"{total:,.0f}", *against, str(len(runs[0].costs))])
    header, *rows = zip(*columns, strict=True)
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] + ["---:"] * len(results), *rows])


def write_into(page: Path, name: str, content: str) -> None:
    """Replace what stands between <!-- name --> and <!-- /name -->."""
    opening, closing = f"<!-- {name} -->", f"<!-- /{name} -->"
    filled = f"{opening}\n\n{content}\n\n{closing}"
    text = re.sub(f"{opening}.*{closing}", lambda _: filled, page.read_text("utf-8"), flags=re.DOTALL)
    page.write_text(text, "utf-8")


def _total(by_instance: dict[str, Runs]) -> float:
    return sum(mean(runs.costs) for runs in by_instance.values())


def _cell(runs: Runs, mark: str) -> str:
    lines = [f"{min(runs.costs):,.0f}", f"{mark} **{mean(runs.costs):,.0f}**".strip(), f"{max(runs.costs):,.0f}"]
    return "<br>".join(lines + ([f"*{runs.seconds:.2f} s*"] if runs.seconds else []))
