"""The paper's Figures 4 to 8."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from benchmarks.study.algorithms import CAPSO, VARIANTS, checkpoints
from benchmarks.study.counted import FOR_RIVALS, FOR_ROUTES, FOR_VARIANTS
from benchmarks.study.results import Runs
from benchmarks.study.rivals import RIVALS
from solver.capso import Strategy

COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00")  # Okabe and Ito's, for any eyesight


def draw_figures(results: dict[str, dict[str, Runs]], folder: Path) -> None:
    def on(instance: str, algorithms: list[str]) -> dict[str, Runs]:
        return {name: results[name][instance] for name in algorithms if name in results}

    drawings = {
        "strategies": lambda axes: _strategy_use(axes, results[CAPSO][FOR_VARIANTS]),
        "variants": lambda axes: _convergence(axes, on(FOR_VARIANTS, [CAPSO, *VARIANTS])),
        "rivals": lambda axes: _convergence(axes, on(FOR_RIVALS, [CAPSO, *RIVALS])),
        "routes": lambda axes: _routes(axes, results[CAPSO][FOR_ROUTES]),
        "costs": lambda axes: _cost_parts(axes, on(FOR_ROUTES, [name for name in results if name not in VARIANTS])),
    }
    for name, draw in drawings.items():
        figure = Figure(figsize=(7.5, 5.5 if name == "routes" else 3.8), layout="constrained")
        axes = figure.subplots()
        axes.spines[["top", "right"]].set_visible(False)
        draw(axes)
        figure.legend(loc="outside right center", frameon=False)
        figure.savefig(folder / f"study-{name}.png", dpi=100)


def _strategy_use(axes: Axes, runs: Runs) -> None:
    stages = np.arange(len(runs.stage_uses))
    for strategy, uses in zip(Strategy, np.transpose(runs.stage_uses), strict=True):
        label = strategy.name.lower().replace("_", "-")
        axes.bar_label(axes.bar(stages + (strategy - 1.5) / 5, uses, 0.19, color=COLOURS[strategy], label=label))
    axes.set_xticks(stages, ["early", "middle", "late"])
    axes.set(title=f"Figure 4: CAPSO's choice of strategy, {runs.instance}", ylabel="times chosen in a mean run")


def _convergence(axes: Axes, by_algorithm: dict[str, Runs]) -> None:
    for (algorithm, runs), colour in zip(by_algorithm.items(), ("black", *COLOURS), strict=False):
        axes.plot(
            checkpoints(), runs.curve, color=colour, label=algorithm, linewidth=2.5 if algorithm == CAPSO else 1.5
        )
    instance = by_algorithm[CAPSO].instance
    axes.set(title=f"Figure {5 if instance == FOR_VARIANTS else 6}: convergence, {instance}", xlim=0)
    axes.set(xlabel="evaluations", ylabel="best total cost, mean of the runs")


def _routes(axes: Axes, runs: Runs) -> None:
    depot, station = runs.best_trips[0][0][0], runs.best_trips[0][-1][-2]
    colours = iter(COLOURS * len(runs.best_trips))
    for truck, trips in enumerate(runs.best_trips):
        for trip, stops in enumerate(trips):
            x, y = np.transpose([station, *stops] if trip else stops)
            style = ("o-", "o--", "o:")[truck % 3]
            axes.plot(x, y, style, color=next(colours), markersize=4, label=f"truck {truck + 1}, trip {trip + 1}")
    axes.plot(*depot, "k*", markersize=14, label="depot")
    axes.plot(*station, "ks", markersize=9, label="station")
    axes.set(title=f"Figure 7: CAPSO's best routes, {runs.instance}", xlabel="km", ylabel="km", aspect="equal")


def _cost_parts(axes: Axes, by_algorithm: dict[str, Runs]) -> None:
    totals = np.zeros(len(by_algorithm))
    for part, colour in zip(by_algorithm[CAPSO].best_parts, COLOURS, strict=False):
        costs = [runs.best_parts[part] for runs in by_algorithm.values()]
        bars = axes.barh(list(by_algorithm), costs, left=totals, color=colour, label=part)
        axes.bar_label(bars, fmt="{:,.0f}", label_type="center", color="white")
        totals = totals + costs
    axes.bar_label(bars, [f"{total:,.0f}" for total in totals], padding=3)
    axes.invert_yaxis()
    axes.margins(x=0.12)
    axes.set(title=f"Figure 8: the cost of each best run, {by_algorithm[CAPSO].instance}", xlabel="cost")
