"""What the search works out about the map once, before it starts."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.native.records import Records
from solver.operators.tipping_options import tipping_options
from solver.problem import Problem
from solver.travel import blocks, haul_km, inbound_legs, km_apart

NEIGHBOURS = 80


class Neighbourhood(NamedTuple):
    neighbours: NDArray[np.int64]  # by site, nearest first, starting with the site itself
    inbound: Records  # for travel.legs_into()
    haul_km: NDArray[np.float64]  # by site, to the nearest station
    tippings: Records  # tipping_options.OPTION


def neighbourhood_of(problem: Problem) -> Neighbourhood:
    return Neighbourhood(_neighbours(problem), inbound_legs(problem), haul_km(problem), tipping_options(problem))


def _neighbours(problem: Problem) -> NDArray[np.int64]:
    count = min(NEIGHBOURS, problem.sites)
    neighbours = np.empty((problem.sites, count), np.int64)
    for rows in blocks(problem.sites):
        km = km_apart(problem, rows)
        np.fill_diagonal(km[:, rows], -1)
        nearest = np.sort(np.argpartition(km, count - 1, axis=1)[:, :count], axis=1)
        order = np.argsort(np.take_along_axis(km, nearest, axis=1), axis=1, kind="stable")
        neighbours[rows] = np.take_along_axis(nearest, order, axis=1)
    return neighbours
