"""Where a trip ends: at one station, or for a coupled truck at several in a row."""

from typing import NamedTuple

from solver.native.jit import inlined
from solver.problem import Problem
from solver.solution.routes import NONE, Solution

BITS = 16  # for each further station


class Tipping(NamedTuple):
    station: int
    then: int  # each further station as its number among the stations plus 1, the next in the lowest bits


NO_TIPPING = Tipping(NONE, 0)


@inlined
def tipping_of(solution: Solution, tip: int) -> Tipping:
    return Tipping(solution.nodes[tip].way, solution.trips[tip].then)


@inlined
def rest_of(problem: Problem, tipping: Tipping) -> Tipping:
    """Without its first station."""
    number = tipping.then & ((1 << BITS) - 1)
    return Tipping(problem.sites + number - 1 if number > 0 else NONE, tipping.then >> BITS)


@inlined
def extended(problem: Problem, tipping: Tipping, station: int) -> Tipping:
    used_bits = 0
    while tipping.then >> used_bits:
        used_bits += BITS
    return Tipping(tipping.station, tipping.then | (station - problem.sites + 1) << used_bits)
