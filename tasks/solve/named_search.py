"""Search in two stages where sites have usual trucks: first for the fleet, then for who lifts what."""

from collections.abc import Sequence

import numpy as np
import scipy
from numpy.typing import NDArray

from solver import solve as plus
from solver.fleet.statistics import fleet_of
from solver.params import DEFAULT_PARAMS, Effort
from solver.problem import Problem, Result, Route
from solver.search.budget import Budget
from solver.search.goal import sites_on
from solver.travel import km_between

FOR_THE_FLEET = 0.6  # of the effort


def search_named(problem: Problem, effort: Effort, start: Sequence[Route]) -> Result:
    """A trial of another fleet can leave a whole round on the wrong truck, and no single move hands it back."""
    if not problem.access["change_cost"].any() or problem.trucks["fixed_stops"].any():
        return plus.search(problem, effort, start=start)
    budget = Budget(problem.sites, effort)
    first = plus.search(problem, budget.effort_for(FOR_THE_FLEET), start=start)
    if not first.routes:
        return first
    second = _with_their_fleet(problem, budget.effort_for(1), _on_best_trucks(problem, first.routes))
    served, served_now = (sites_on(problem, result.routes) for result in (first, second))
    is_better = len(served_now) > len(served) or second.cost <= first.cost
    return second if is_better and np.isin(served, served_now).all() else first


def _with_their_fleet(problem: Problem, effort: Effort, routes: Sequence[Route]) -> Result:
    trucks = problem.trucks.copy()
    trucks["count"][: problem.types] = fleet_of(problem, routes)
    trucks["min_count"] = np.minimum(trucks["min_count"], trucks["count"])
    return plus.search(problem._replace(trucks=trucks), effort, DEFAULT_PARAMS._replace(fleet_trials=False), routes)


def _on_best_trucks(problem: Problem, routes: Sequence[Route]) -> list[Route]:
    """Each route on a named truck or a spare. Types change only if their counts allow it."""
    own_types = problem.trucks["type"][[route.truck for route in routes]]
    trucks = np.concatenate([np.arange(problem.types, len(problem.trucks)), own_types])
    costs = np.array([_costs_on(problem, route, trucks) for route in routes])
    chosen = trucks[scipy.optimize.linear_sum_assignment(costs)[1]].tolist()
    moved = [route._replace(truck=truck) for truck, route in zip(chosen, routes, strict=True)]
    fleet, types = fleet_of(problem, moved), problem.trucks[: problem.types]
    is_allowed = (fleet <= types["count"]) & (fleet >= np.minimum(types["min_count"], fleet_of(problem, routes)))
    return moved if is_allowed.all() else list(routes)


def _costs_on(problem: Problem, route: Route, trucks: NDArray[np.int64]) -> NDArray[np.float64]:
    """Roughly, and as far as they differ by truck. Infinite for one that is too small or not allowed."""
    rows, access = problem.trucks[trucks], problem.access[np.ix_(trucks, route.places)]
    own, depots, first = problem.trucks[route.truck], rows["depot"].astype(np.int64), route.places[0]
    out_km = km_between(problem, depots, slice(first, first + 1))[:, 0]
    home_km = km_between(problem, np.array(route.places[-1:]), slice(None))[0, depots]
    costs = access["change_cost"].sum(axis=1) + rows["fixed_cost"] + own.cost_per_km * (out_km + home_km)
    return np.where(access["allowed"].all(axis=1) & (rows["capacity_t"] >= own.capacity_t), costs, np.inf)
