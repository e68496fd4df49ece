"""Which other fleets are worth a trial. A truck costs far more than annealing would ever stake on one move."""

from collections.abc import Iterator, Sequence
from itertools import permutations

import numpy as np

from solver.fleet.estimate import FleetEstimate
from solver.fleet.statistics import Fleet, fleet_of, statistics, total
from solver.problem import Problem, Route

DRIVING_AT_BEST = 0.85  # of today's: what a longer search might leave
DOUBT = 0.15  # of the driving cost: how far a fleet's foretold cost may be too high
TIGHT = 0.9  # from this strain on, a further truck might pay for itself
BATCHES = (1, 2, 3, 5, 8, 13, 21, 34)  # of trucks that take over from another type


def fleets_to_try(problem: Problem, routes: Sequence[Route]) -> list[Fleet]:
    """First those that should do the work for less, then those that might, then those that seem a little dearer."""
    now, fixed_costs = fleet_of(problem, routes), problem.trucks["fixed_cost"]
    today, at_best = FleetEstimate(problem, routes), FleetEstimate(problem, routes, DRIVING_AT_BEST)
    limit = today.cost(now) + DOUBT * total([statistics(problem, route) for route in routes]).driving_cost

    def is_worth_a_trial(fleet: Fleet) -> bool:
        if (fleet != now) @ fixed_costs == 0 or at_best.strain(fleet) > 1 or today.cost(fleet) > limit:
            return False
        return bool((fleet < now).any() or today.strain(now) > TIGHT)

    def turn(fleet: Fleet) -> tuple[bool, float, float]:
        cost = today.cost(fleet)
        is_dearer = cost >= today.cost(now)
        return is_dearer, 1 if is_dearer else max(today.strain(fleet), 1), cost

    return sorted(filter(is_worth_a_trial, _near(now, today)), key=turn)


def cut_to(problem: Problem, routes: Sequence[Route], fleet: Fleet) -> list[Route]:
    """The busiest routes that the fleet has trucks for."""
    left, kept = fleet.copy(), []
    for route in sorted(routes, key=lambda route: -statistics(problem, route).busy_s):
        if left[route.truck] > 0:
            left[route.truck] -= 1
            kept.append(route)
    return kept


def _near(now: Fleet, estimate: FleetEstimate) -> Iterator[Fleet]:
    """With fewer trucks of one type, more of another, or both."""
    one_of = np.eye(len(now), dtype=np.int64)
    for one in one_of:
        leanest = _leanest(now, one, estimate)
        yield from (leanest, now - (now - leanest) // 2, leanest - one, now - one, now + one)
    for old, new in permutations(one_of, 2):
        for batch in BATCHES:
            leanest = _leanest(now + batch * new, old, estimate)
            yield from (leanest, leanest - old)


def _leanest(fleet: Fleet, one: Fleet, estimate: FleetEstimate) -> Fleet:
    while estimate.strain(fleet - one) <= 1:
        fleet = fleet - one
    return fleet
