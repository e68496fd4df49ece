"""A large plan between the searches of its subproblems. It keeps every rule, but may leave sites out."""

from collections.abc import Iterable, Sequence
from itertools import count
from math import fsum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.fleet.statistics import Fleet
from solver.problem import Problem, Result, Route
from solver.search.goal import Sites

UNASSIGNED = -1


class Shift(NamedTuple):
    route: Route
    sites: Sites  # in the order of the route
    cost: float  # infinite if its fixed stops break a rule
    seconds: float
    fullness: float  # the share that it uses of the tightest limit on its day


class LargePlan:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.shifts: dict[int, Shift] = {}  # a changed shift gets a new number
        self.shift_of = np.full(problem.sites, UNASSIGNED)
        self.trucks_used = np.zeros(len(problem.trucks), np.int64)  # a named one counts for its type too
        self.priorities = problem.places["priority"][: problem.sites]
        sites = problem.places[: problem.sites]
        self._weights = sites["lifts"] + sites["tonnes"] / (sites["tonnes"].mean() or 1)
        self._numbers = count()

    def replace(self, numbers: Iterable[int], shifts: Iterable[Shift]) -> None:
        for number in numbers:
            self._book(self.shifts.pop(number), UNASSIGNED, -1)
        for shift, number in zip(shifts, self._numbers, strict=False):
            self.shifts[number] = shift
            self._book(shift, number, 1)

    def _book(self, shift: Shift, number: int, sign: int) -> None:
        self.shift_of[shift.sites] = number
        self.trucks_used[[shift.route.truck, self.problem.trucks[shift.route.truck].type]] += sign

    @property
    def fleet(self) -> Fleet:
        return self.trucks_used[: self.problem.types]

    @property
    def missing(self) -> Fleet:
        """Below zero where a type has more trucks out than it must."""
        return self.problem.trucks["min_count"][: self.problem.types] - self.fleet

    @property
    def is_unassigned(self) -> NDArray[np.bool_]:
        return self.shift_of == UNASSIGNED

    def shortage(self, left_out: Sites) -> list[tuple[int, float]]:
        """How much these sites count for at each of their priorities, from the highest down. Lower is better."""
        levels, level_of = np.unique(self.priorities[left_out], return_inverse=True)
        weights = np.bincount(level_of, self._weights[left_out]).round(6)
        return list(zip(levels.tolist(), weights.tolist(), strict=True))[::-1]

    def rank(self) -> tuple[list[tuple[int, float]], int, float]:
        """Lower is better."""
        missing = int(self.missing.clip(0).sum())
        return self.shortage(np.flatnonzero(self.is_unassigned)), missing, cost_of(self.shifts.values())

    def result(self) -> Result:
        return Result(tuple(shift.route for shift in self.shifts.values()), cost_of(self.shifts.values()))


def cost_of(shifts: Iterable[Shift]) -> float:
    return fsum(shift.cost for shift in shifts)


def sites_of(shifts: Sequence[Shift]) -> Sites:
    return np.concatenate([np.empty(0, np.int64), *(shift.sites for shift in shifts)])
