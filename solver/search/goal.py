"""What a run must achieve before cost counts: which sites to serve, at what worth, with how many trucks at least."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.problem import Problem, Route
from solver.travel import legs_of_facilities

Sites = NDArray[np.int64]


class Goal(NamedTuple):
    sites: Sites  # those in play, the fixed ones included
    worth: NDArray[np.float64]  # by site. Whole numbers, so that their sums are exact
    min_count: NDArray[np.int64]  # by type


def whole_goal(problem: Problem) -> Goal:
    """A site is worth more than any way of serving it, and by its tonnes as much as by its being a site."""
    sites = problem.places[: problem.sites]
    shares = sites["lifts"] + sites["tonnes"] / (sites["tonnes"].sum() / sites["lifts"].sum() or 1)
    worth = np.round(1000 * (_dearest_lone_shift(problem) + 1) * shares)
    return Goal(np.arange(problem.sites), worth, problem.trucks["min_count"][: problem.types].astype(np.int64))


def sites_on(problem: Problem, routes: Sequence[Route]) -> Sites:
    places = np.array([place for route in routes for place in route.places], np.int64)
    return np.sort(places[places < problem.sites])


def fixed_sites(problem: Problem, routes: Sequence[Route]) -> Sites:
    named = (route for route in routes if route.truck >= problem.types)
    return sites_on(problem, [Route(truck, places[: problem.trucks[truck].fixed_stops]) for truck, places, _ in named])


def _dearest_lone_shift(problem: Problem) -> float:
    trucks, places, legs = problem.trucks, problem.places, legs_of_facilities(problem)
    per_km = (trucks["cost_per_km"] + trucks["cost_per_t_km"] * trucks["capacity_t"]).max()
    return float(
        trucks["fixed_cost"].max()
        + ((trucks["cost_per_s"] + trucks["overtime_cost_per_s"]) * trucks["longest_s"]).max()
        + 4 * (per_km * legs["km"] + trucks["cost_per_mj"].max() * legs["drag_mj"]).max()
        + places["fee_per_t"].max() * places["tonnes"].max()
        + 2 * trucks["idle_cost_per_s"].max() * places["work_s"].max()
        + trucks["cost_per_lift"].max() * places["lifts"].max()
        + problem.access["change_cost"].max()
    )
