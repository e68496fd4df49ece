"""What the search works out about a district once, before it starts."""

from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.native.records import Records
from solver.problem import Problem

NEIGHBOURS = 80
ROWS_AT_ONCE = 256


class Neighbourhood(NamedTuple):
    neighbours: NDArray[np.int64]  # by site, nearest first, starting with the site itself
    legs_to: Records  # LEG[network, destination, origin], so that all legs of one site lie together in memory
    haul_km: NDArray[np.float64]  # by site, to the nearest station
    # What leaving a site out costs: more than any way of serving it, and by its tonnes as much as by its being a site.
    worth: NDArray[np.float64]


def neighbourhood_of(problem: Problem) -> Neighbourhood:
    sites, trucks = problem.sites, problem.trucks
    haul_km = problem.legs["km"][:, :sites, sites : sites + problem.stations].max(axis=0).min(axis=1)
    tonnes = problem.places["tonnes"][:sites]
    longest_s = trucks["shift_s"].max()
    hub_legs = np.concatenate([problem.legs[:, sites:].ravel(), problem.legs[:, :, sites:].ravel()])
    per_km = trucks["cost_per_km"].max() + problem.cost_per_t_km * trucks["capacity_t"].max()
    dearest_shift = (
        trucks["fixed_cost"].max()
        + trucks["cost_per_s"].max() * longest_s
        + 4 * (per_km * hub_legs["km"] + hub_legs["drag_cost"]).max()
        + problem.places["fee_per_t"].max() * tonnes.max()
        + 2 * problem.places["work_cost"].max()
    )
    return Neighbourhood(
        _neighbours(problem),
        _transposed(problem.legs),
        haul_km,
        1000 * (dearest_shift + 1) * (1 + tonnes / (tonnes.mean() or 1)),
    )


def _transposed(legs: Records) -> Records:
    """The same array where each leg is like its reverse: that halves the memory, and the misses of the cache."""
    blocks = [slice(first, first + ROWS_AT_ONCE) for first in range(0, legs.shape[1], ROWS_AT_ONCE)]
    fields = legs.view(np.float64).reshape(*legs.shape, -1)
    pairs = combinations_with_replacement(blocks, 2)
    if all(np.array_equal(fields[:, one, other], fields[:, other, one].swapaxes(1, 2)) for one, other in pairs):
        return legs
    return np.ascontiguousarray(legs.swapaxes(1, 2))


def _neighbours(problem: Problem) -> NDArray[np.int64]:
    sites = problem.sites
    count = min(NEIGHBOURS, sites)
    neighbours = np.empty((sites, count), np.int64)
    for first in range(0, sites, ROWS_AT_ONCE):
        rows = np.arange(first, min(first + ROWS_AT_ONCE, sites))
        km = problem.legs["km"][:, first : rows[-1] + 1, :sites].max(axis=0)
        km[rows - first, rows] = -1
        nearest = np.sort(np.argpartition(km, count - 1, axis=1)[:, :count], axis=1)
        order = np.argsort(np.take_along_axis(km, nearest, axis=1), axis=1, kind="stable")
        neighbours[rows] = np.take_along_axis(nearest, order, axis=1)
    return neighbours
