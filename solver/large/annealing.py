"""Anneal one subproblem at the temperature that the whole plan has reached."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solver.fleet.statistics import Scale, fleet_of, scale_of
from solver.large.subproblem import Subproblem
from solver.native.rng import seeded
from solver.problem import Problem, Route
from solver.search.chain import Chain, Terms
from solver.search.goal import whole_goal
from solver.search.penalty_schedule import FIRST_PENALTY, LIMIT
from solver.solution.snapshot import routes_in, snapshot_of
from solver.travel import legs_of_pairs

PARTS = 10  # of the work. The plan goes on from the best valid state of the last part that had one
PATIENCE = 2  # parts without such a state, after which the search goes back to the last
TOLERANCE = 0.05  # temperatures for each site: a state that is dearer by more had to buy its way within the limits
FIRMNESS = 0.85  # of the penalties, as the progress of a run


class Penalties(NamedTuple):
    """In units of the Scale. One subproblem hands them on to the next, since they take long to settle."""

    overload: float = FIRST_PENALTY
    overrun: float = FIRST_PENALTY


class Annealed(NamedTuple):
    routes: Sequence[Route]
    penalties: Penalties


def anneal_routes(
    subproblem: Subproblem, problem: Problem, routes: Sequence[Route], heat: float, penalties: Penalties, work: int
) -> Annealed:
    """`problem` is the subproblem's, perhaps at other prices. `heat` is in units of the cost of a leg between sites."""
    chains, scale = subproblem.chains, scale_of(problem, routes)
    chain, goal = Chain(problem, chains.neighbourhood, chains.params, seeded(subproblem.seed)), whole_goal(problem)
    chain.set_terms(Terms(goal, problem.trucks["count"][: problem.types].astype(np.int64), scale))
    rates = chain.engine.solution.prices.penalties
    if rates.adapt:
        rates.overload_per_t, rates.overrun_per_s = penalties.overload * scale.per_t, penalties.overrun * scale.per_s
    chain.begin(routes, goal.sites)
    temperature = heat * _leg_cost(subproblem, problem, routes, scale)
    best, tolerance, lost = chain.best, TOLERANCE * temperature * problem.sites, 0
    for _ in range(PARTS):
        chain.best = snapshot_of(problem)
        chain.run(temperature, FIRMNESS, work // PARTS)
        if chain.best.score.unassigned_worth == 0 and chain.best.score.cost <= best.score.cost + tolerance:
            best, lost = chain.best, 0
        elif (lost := lost + 1) == PATIENCE:
            chain.begin(routes_in(best), goal.sites)
            lost = 0
    settled = rates.overload_per_t / scale.per_t, rates.overrun_per_s / scale.per_s
    handed_on = np.sqrt(np.multiply(penalties, settled)).clip(FIRST_PENALTY, LIMIT)
    return Annealed(routes_in(best), Penalties(*handed_on.tolist()))


def with_few_spares(problem: Problem, routes: Sequence[Route]) -> Problem:
    """A truck that is sent out while a plan is hot is hard to send home. A spare lets a shift change its type."""
    trucks = problem.trucks.copy()
    types = trucks[: problem.types]
    held = np.minimum(types["count"], fleet_of(problem, routes) + (problem.types > 1))
    types["count"] = np.where(types["fixed_cost"] > 0, held, types["count"])
    return problem._replace(trucks=trucks)


def _leg_cost(subproblem: Subproblem, problem: Problem, routes: Sequence[Route], scale: Scale) -> float:
    """The mean between free sites. Unlike the cost of a site, it does not grow with the way to the station."""
    truck, stops = problem.trucks[routes[0].truck], np.concatenate([route.places for route in routes])
    is_free = (stops < problem.sites) & ~subproblem.is_run[stops]
    joined = np.flatnonzero(is_free[:-1] & is_free[1:])
    legs = legs_of_pairs(problem, stops[joined], stops[joined + 1])[truck.network]
    per_km = truck.cost_per_km + problem.cost_per_t_km * truck.capacity_t / 2
    cost = float((per_km * legs["km"] + legs["drag_cost"] + truck.cost_per_s * legs["seconds"]).sum())
    return cost / len(joined) if cost else scale.per_site
