"""Which other fleets are worth a trial. A truck costs far more than annealing would ever stake on one move."""

from collections.abc import Iterator, Sequence
from itertools import permutations

import numpy as np
from numpy.typing import NDArray

from solver.plus.tally import Tally, fleet_of, tally, total
from solver.problem import Problem, Tour

Fleet = NDArray[np.int64]  # trucks by type

DRIVING_AT_BEST = 0.85  # of today's: what a longer search and fewer shifts might leave
TIGHT_SHIFTS = 0.9  # from this use of the hours on, a further truck might pay for itself


def fleets_to_try(problem: Problem, tours: Sequence[Tour]) -> list[Fleet]:
    """The fleets near that of the tours that might do the work for less, the lowest fixed cost first."""
    now, fixed_costs = fleet_of(problem, tours), problem.trucks["fixed_cost"]
    work = total([tally(problem, tour) for tour in tours])
    tight = _hours_used(problem, now, work, len(tours), 1) > TIGHT_SHIFTS
    leanest = _with_hours_to_spare(problem, now, work)
    fleets = [leanest, now - (now - leanest) // 2]
    for change in _changes(len(now)):
        could_pay = change @ fixed_costs < work.driving_cost * (1 - DRIVING_AT_BEST) * (2 if change.min() < 0 else 1)
        if could_pay and (tight or change.min() < 0) and (change != 0) @ fixed_costs > 0:
            fleets.append(now + change)
    fit = [f for f in fleets if (f != now).any() and _might_do(problem, f, work, len(tours), DRIVING_AT_BEST)]
    return sorted(fit, key=lambda fleet: float(fleet @ fixed_costs))


def cut_to(problem: Problem, tours: Sequence[Tour], fleet: Fleet) -> list[Tour]:
    """The busiest tours that the fleet has trucks for."""
    left, kept = fleet.copy(), []
    for tour in sorted(tours, key=lambda tour: -tally(problem, tour).busy_s):
        if left[tour.truck] > 0:
            left[tour.truck] -= 1
            kept.append(tour)
    return kept


def _changes(types: int) -> Iterator[Fleet]:
    one = np.eye(types, dtype=np.int64)
    yield from -one
    yield from one
    for old, new in permutations(one, 2):
        yield from (new - old, new - 2 * old, 2 * new - old)


def _with_hours_to_spare(problem: Problem, now: Fleet, work: Tally) -> Fleet:
    """A large district may shed many trucks at once: as many as leave enough hours for today's driving."""
    fleet = now.copy()
    for truck in np.argsort(-problem.trucks["fixed_cost"], kind="stable"):
        fewer = np.eye(len(now), dtype=np.int64)[truck]
        while problem.trucks[truck].fixed_cost > 0 and _might_do(problem, fleet - fewer, work, int(now.sum()), 1):
            fleet -= fewer
    return fleet


def _might_do(problem: Problem, fleet: Fleet, work: Tally, shifts: int, driving_share: float) -> bool:
    trucks = problem.trucks
    if (fleet < 0).any() or (fleet > trucks["count"]).any() or fleet.sum() == 0:
        return False
    used = fleet > 0
    return bool(
        problem.access["allowed"][used, : problem.sites].any(axis=0).all()
        and fleet @ trucks["max_stops"] >= work.sites
        and fleet[used] @ trucks["max_day_t"][used] >= work.tonnes
        and _hours_used(problem, fleet, work, shifts, driving_share) <= 1
    )


def _hours_used(problem: Problem, fleet: Fleet, work: Tally, shifts: int, driving_share: float) -> float:
    driving_s = work.driving_s + work.commute_s * min(0, fleet.sum() / shifts - 1)
    available_s = fleet @ np.maximum(problem.trucks["shift_s"] - problem.trucks["break_s"], 1)
    return float((work.standing_s + driving_share * driving_s) / available_s)
