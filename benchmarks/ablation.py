"""What each part of capso-plus adds at equal time: `python -m benchmarks.ablation DATA`."""

from collections.abc import Iterator
from functools import cache
from itertools import product
from pathlib import Path
from typing import Annotated

import numpy as np
import pandas as pd
import typer

from benchmarks import sets
from benchmarks.run import judge
from benchmarks.sets import Instance
from benchmarks.sets.generated import mixed_city
from benchmarks.workers import one_core_workers
from solver import solve as plus
from solver.params import DEFAULT_PARAMS, Effort, Params
from solver.search.strategies import Strategy
from tasks.cost import price_solution
from tasks.model.plan import Solution
from tasks.solve.arrays import build_problem
from tasks.solve.lifts import list_lifts, near_together
from tasks.solve.start import routes_of

INSTANCES = {
    "amsterdam": ("Oost", "Zuid"),
    "paper-like": ("Pro-079", "Pro-152"),
    "taillard": ("CMT1-m2-T275", "CMT2-m5-T175"),
    "kim-small": ("335", "804"),
    "mixed": ("200", "500"),
    "cvrp-x": ("X-n242-k48", "X-n367-k17"),
}
NO_PLAN_GAP = 3.0  # per cent, for a run without a valid plan


def variants() -> Iterator[tuple[str, Params]]:
    shares = DEFAULT_PARAMS.work_shares
    yield "as shipped", DEFAULT_PARAMS
    yield "no swarm", Params(largest_swarm=1)
    yield "no fleet trials", Params(fleet_trials=False)
    yield "no penalties", Params(penalties=False)
    for strategy in list(Strategy)[1:]:
        yield f"no {strategy.name.lower()}", Params(tuple(0 if s is strategy else shares[s] for s in Strategy))
    yield "strings alone", Params(tuple(float(strategy is Strategy.STRINGS) for strategy in Strategy))


def score(data: Path, set_name: str, name: str, params: Params, effort: tuple[int, float]) -> float:
    """NaN without a valid plan."""
    instance = _load(set_name, name, data)
    job, travel = instance.job, instance.travel
    lifts = near_together(job, list_lifts(job, travel)[0])
    plus.compile_kernels()
    result = plus.search(build_problem(job, travel, lifts), Effort(*effort), params)
    plan = price_solution(job, travel, Solution(routes_of(job, lifts, result)))
    return instance.score(plan) if judge(plan)["status"] == "valid" else np.nan


def as_gaps(scores: pd.Series, instance: Instance) -> pd.Series:
    """In per cent of the best cost without the trucks' fixed cost. Where none is known, the best run stands in."""
    best = instance.best_known or scores.min()
    fixed_cost = instance.job.vehicles[0].fixed_cost * (instance.best_trucks or 0)
    return (100 * (scores - best) / (best - fixed_cost)).fillna(NO_PLAN_GAP)


@cache
def _load(set_name: str, name: str, data: Path) -> Instance:
    if set_name == "mixed":
        return mixed_city(int(name))
    return next(instance for instance in sets.load(set_name, data) if instance.name.endswith(name))


def main(
    data: Annotated[Path, typer.Argument(help="The folder that holds the sets.")],
    seconds: float = 1,
    seeds: Annotated[int, typer.Option(min=2)] = 4,
    only: Annotated[str | None, typer.Option(help="Compare just this variant with the shipped one.")] = None,
    set_names: Annotated[list[str] | None, typer.Option("--set", help=f"{', '.join(INSTANCES)}; repeatable.")] = None,
) -> None:
    if unknown := set(set_names := set_names or list(INSTANCES)) - INSTANCES.keys():
        raise typer.BadParameter(f"there is no set {min(unknown)!r}; choose among {', '.join(INSTANCES)}")
    plus.compile_kernels()
    chosen = {label: params for label, params in variants() if only is None or label in ("as shipped", only)}
    instances = [(set_name, name) for set_name in set_names for name in INSTANCES[set_name]]
    with one_core_workers(2) as pool:
        pending = {
            (label, *instance, seed): pool.submit(score, data, *instance, params, (seed, seconds))
            for instance, seed, (label, params) in product(instances, range(1, seeds + 1), chosen.items())
        }
        scores = pd.Series({key: future.result() for key, future in pending.items()})
    by_instance = scores.groupby(level=[1, 2])
    gaps = pd.concat(as_gaps(its, _load(set_name, name, data)) for (set_name, name), its in by_instance).sort_index()
    print(f"| variant | {' | '.join(set_names)} | change ± standard error |\n{'|---' * (len(set_names) + 2)}|")
    for label in chosen:
        by_set = gaps[label].groupby(level=0).mean()
        change = gaps[label] - gaps["as shipped"]
        error = np.sqrt(change.groupby(level=[0, 1]).var().sum() / seeds) / len(instances)
        cells = " | ".join(f"{by_set[name]:+.2f}" for name in set_names)
        print(f"| {label} | {cells} | {f'{change.mean():+.2f} ± {error:.2f}' if change.any() else ''} |")


if __name__ == "__main__":
    typer.run(main)
