"""Search briefly with other fleets. A truck costs far more than annealing would ever stake on one move."""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from solver.fleet.candidates import cut_to, fleets_to_try
from solver.fleet.statistics import Fleet, fleet_of, rough_cost, shortfall
from solver.problem import Route
from solver.search.incumbent import SHORT_HEAT, SHORT_RUN, Incumbent

# Shares of the budget.
SHORT_TRIALS = 0.3
LONG_TRIAL = 0.45
ALL_TRIALS = 0.7

NEAR_MISS = 0.03  # a shortfall that a longer run may well make good


class Trial(NamedTuple):
    fleet: Fleet
    routes: Sequence[Route]  # to start from


def try_fleets(plan: Incumbent) -> None:
    """Short trials while there are fleets and time for them, then a long one of the likeliest near miss."""
    problem, budget = plan.problem, plan.budget
    short_until = max(SHORT_TRIALS, budget.spent + 3 * SHORT_RUN)  # also after a long search for room
    tried: set[bytes] = set()
    misses: list[Trial] = []
    while budget.spent < ALL_TRIALS - SHORT_RUN:
        routes = plan.routes
        tried.add(fleet_of(problem, routes).tobytes())
        fleets = fleets_to_try(problem, routes, plan.goal.min_count)
        fleet = next((fleet for fleet in fleets if fleet.tobytes() not in tried), None)
        misses = sorted((miss for miss in misses if _promise(plan, miss) > 0), key=lambda miss: _promise(plan, miss))
        if fleet is not None and budget.spent < short_until:
            tried.add(fleet.tobytes())
            misses += _try(plan, Trial(fleet, cut_to(problem, routes, fleet)), SHORT_RUN)
        elif misses:
            _try(plan, misses.pop(), min(LONG_TRIAL, ALL_TRIALS - budget.spent))
        else:
            return


def _try(plan: Incumbent, trial: Trial, share: float) -> list[Trial]:
    """Where the trial ended, if it found no plan that serves every site."""
    fewer = fleet_of(plan.problem, plan.routes) - trial.fleet
    # Only a leaner fleet has proved itself as soon as it is cheaper at all.
    enough = plan.best.score.cost if fewer @ plan.problem.trucks["fixed_cost"][: len(fewer)] > 0 else -inf
    outcome = plan.run(trial.routes, [plan.penalised._replace(quota=trial.fleet, paid=True)], share, SHORT_HEAT, enough)
    return [Trial(trial.fleet, outcome.routes)] if outcome.best.score.unassigned_worth > 0 else []


def _promise(plan: Incumbent, miss: Trial) -> float:
    """What it would save, times a guess at its chance."""
    saving = rough_cost(plan.problem, plan.routes) - rough_cost(plan.problem, miss.routes)
    return saving * max(0, 1 - shortfall(plan.problem, miss.routes, len(plan.goal.sites)) / NEAR_MISS)
