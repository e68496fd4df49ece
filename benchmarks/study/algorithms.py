"""Every column of the study, as a function from a problem and a seed to what one run found."""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import numba
import numpy as np

from benchmarks.study.rivals import RIVALS
from benchmarks.study.rivals.judge import Judge, new_judge
from solver.capso import Run, Settings, Strategy
from solver.capso.decoder import result_of
from solver.native.rng import Rng, seeded
from solver.problem import Problem, Result

EVALUATIONS = Settings().evaluations
CHECKPOINTS = 30  # evenly spaced; a multiple of the three stages of Figure 4

CAPSO = "CAPSO"
VARIANTS = {
    "greedy": Settings(strategies=(Strategy.GREEDY,)),
    "multi-operator": Settings(strategies=(Strategy.MULTI_OPERATOR,)),
    "exploring": Settings(strategies=(Strategy.EXPLORING,)),
    "exploiting": Settings(strategies=(Strategy.EXPLOITING,)),
    "random choice": Settings(adaptive=False),
    "no local search": Settings(local_trials=0),
}


class Outcome(NamedTuple):
    result: Result
    curve: list[float]  # the best cost at each checkpoint
    uses: list[list[int]]  # [checkpoint, strategy], counted from the start


def checkpoints(evaluations: int = EVALUATIONS) -> list[int]:
    return [evaluations * point // CHECKPOINTS for point in range(1, CHECKPOINTS + 1)]


def run_capso(settings: Settings, problem: Problem, seed: int, evaluations: int) -> Outcome:
    run, curve, uses = Run(problem, settings._replace(evaluations=evaluations), seed), [], []
    for checkpoint in checkpoints(evaluations):
        run.advance_to(checkpoint)
        curve.append(run.best_cost)
        uses.append(run.strategy_uses)
    return Outcome(run.result(), curve, uses)


def run_rival(name: str, problem: Problem, seed: int, evaluations: int) -> Outcome:
    judge = new_judge(problem, evaluations)
    _compiled(name)(judge, seeded(seed))
    return Outcome(
        result_of(problem, judge.best_order), np.take(judge.best_costs, checkpoints(evaluations)).tolist(), []
    )


@cache
def _compiled(name: str) -> Callable[[Judge, Rng], None]:
    return numba.njit(RIVALS[name], error_model="numpy")


COUNTED: dict[str, Callable[[Problem, int, int], Outcome]] = {
    CAPSO: partial(run_capso, Settings()),
    **{name: partial(run_capso, settings) for name, settings in VARIANTS.items()},
    **{name: partial(run_rival, name) for name in RIVALS},
}
