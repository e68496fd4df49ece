"""The runs that stop after a number of evaluations. A seed fixes each, however busy the machine is."""

from collections.abc import Sequence

import numpy as np

from benchmarks.sets.instance import Instance
from benchmarks.study.algorithms import CAPSO, CHECKPOINTS, COUNTED, Outcome
from benchmarks.study.results import Runs
from solver.problem import Problem
from tasks.cost import cost_solution
from tasks.model.plan import Plan, Solution
from tasks.solve.arrays import build_problem
from tasks.solve.lifts import list_lifts
from tasks.solve.start import routes_of
from tasks.travel.projection import project_m

# The instances that the paper's figures show.
FOR_VARIANTS, FOR_RIVALS, FOR_ROUTES = "Pro-152", "Pro-201", "Pro-56"
STAGES = 3


def problem_of(instance: Instance) -> Problem:
    lifts, _ = list_lifts(instance.job, instance.travel)
    return build_problem(instance.job, instance.travel, lifts)


def run_counted(algorithm: str, instance: Instance, runs: int, evaluations: int) -> Runs:
    job, travel, problem = instance.job, instance.travel, problem_of(instance)
    outcomes = [COUNTED[algorithm](problem, seed, evaluations) for seed in range(1, runs + 1)]
    lifts, _ = list_lifts(job, travel)
    plans = [cost_solution(job, travel, Solution(routes_of(job, lifts, outcome.result))) for outcome in outcomes]
    kept = summarise(instance, plans)
    if instance.name in (FOR_VARIANTS, FOR_RIVALS):
        kept = kept._replace(curve=[round(cost) for cost in np.mean([run.curve for run in outcomes], axis=0)])
    if (algorithm, instance.name) == (CAPSO, FOR_VARIANTS):
        kept = kept._replace(stage_uses=stage_uses(outcomes))
    if (algorithm, instance.name) == (CAPSO, FOR_ROUTES):
        kept = kept._replace(best_trips=_trips_km(_cheapest(plans)))
    return kept


def summarise(instance: Instance, plans: Sequence[Plan]) -> Runs:
    best = _cheapest(plans).costs
    parts = {part: round(getattr(best, f"{part}_cost"), 2) for part in ("fixed", "fuel", "carbon")}
    return Runs(instance.name, [round(plan.costs.total_cost, 2) for plan in plans], parts)


def stage_uses(outcomes: Sequence[Outcome]) -> list[list[int]]:
    per_stage = CHECKPOINTS // STAGES
    so_far = np.mean([outcome.uses for outcome in outcomes], axis=0)[per_stage - 1 :: per_stage]
    return np.diff(so_far, axis=0, prepend=0).round().astype(int).tolist()


def _cheapest(plans: Sequence[Plan]) -> Plan:
    return min(plans, key=lambda plan: plan.costs.total_cost)


def _trips_km(plan: Plan) -> list[list[list[tuple[float, float]]]]:
    km = [(round(x, 2), round(y, 2)) for x, y in (project_m(plan.job.places) / 1000).tolist()]
    return [[[km[stop.place] for stop in trip] for trip in shift.trips] for shift in plan.shifts]
