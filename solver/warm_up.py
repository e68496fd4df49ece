"""A problem to compile the kernels with: any one has the types of all."""

from solver.native.records import records
from solver.problem import ACCESS, PLACE, TRUCK, WINDOW, Problem
from solver.travel import new_legs


def smallest_problem() -> Problem:
    """One site, one station and one depot."""
    places = records(3, PLACE)
    places[0].lifts = 1
    arrays = places, records(1, TRUCK), records((1, 3), ACCESS), records((1, 3, 1), WINDOW), new_legs(1, 3)
    return Problem(1, 1, 1, *arrays, mj_per_t_km=0.0, reserve_sds=0.0)
