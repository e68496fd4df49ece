"""Treat the bins at one address as one site. A move takes about ten sites, so it could hardly move them otherwise."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from solver.problem import Problem, Route
from solver.travel import blocks, km_between, legs_among

SAME_ADDRESS_KM = 0.025
LARGEST_SHARE = 0.25  # of any limit of a truck: a larger bundle would pack badly
SUMMED = ("tonnes", "work_s", "work_cost", "own_variance_t2", "shared_sd_t", "lifts")


class Bundles:
    """Only roughly the same problem: it leaves out the legs within a bundle, and the time that they take."""

    def __init__(self, problem: Problem, members: list[list[int]]) -> None:
        self._members = [*members, *([place] for place in range(problem.sites, len(problem.places)))]
        leaders = np.array([its[0] for its in self._members])
        self._number_of = {int(leader): number for number, leader in enumerate(leaders)}
        order, starts = np.concatenate(self._members), np.cumsum([0, *map(len, self._members[:-1])])
        places, trucks = problem.places[leaders], problem.trucks.copy()
        access, windows = (np.ascontiguousarray(array[:, leaders]) for array in (problem.access, problem.windows))
        for field in SUMMED:
            places[field] = np.add.reduceat(problem.places[field][order], starts)
        access["change_cost"] = np.add.reduceat(problem.access["change_cost"][:, order], starts, axis=1)
        trucks["depot"] -= problem.sites - len(members)
        arrays = {"places": places, "trucks": trucks, "access": access, "windows": windows}
        self.problem = problem._replace(sites=len(members), legs=legs_among(problem, leaders), **arrays)

    def bundled(self, routes: Sequence[Route]) -> list[Route]:
        """A bundle goes where its first site was."""
        number_of = self._number_of
        return [Route(truck, tuple(number_of[p] for p in places if p in number_of)) for truck, places in routes]

    def unbundled(self, routes: Sequence[Route]) -> list[Route]:
        return [Route(truck, tuple(p for number in places for p in self._members[number])) for truck, places in routes]


def find_bundles(problem: Problem) -> Bundles | None:
    """None unless they at least halve the sites."""
    if problem.trucks["fixed_stops"].any():
        return None
    near = [
        np.flatnonzero(km <= SAME_ADDRESS_KM)
        for rows in blocks(problem.sites)
        for km in km_between(problem, rows, slice(problem.sites))
    ]
    if 2 * sum(len(sites) > 1 for sites in near) < problem.sites:
        return None
    members, is_free = [], np.ones(problem.sites, np.bool_)
    for site, others in enumerate(near):
        if is_free[site]:
            is_free[site] = False
            members.append(_bundle(problem, site, others[is_free[others]]))
            is_free[members[-1]] = False
    return Bundles(problem, members) if 2 * len(members) <= problem.sites else None


def _bundle(problem: Problem, site: int, others: NDArray[np.int64]) -> list[int]:
    """The site, and as many of the others with the same rules as fit."""
    places, trucks = problem.places, problem.trucks
    alike = (places["streams"][others] == places[site].streams) & (places["priority"][others] == places[site].priority)
    alike &= (problem.access[:, others] == problem.access[:, [site]]).all(axis=0)
    alike &= (problem.windows[:, others] == problem.windows[:, [site]]).all(axis=(0, 2))
    alike &= km_between(problem, others, slice(site, site + 1))[:, 0] <= SAME_ADDRESS_KM
    sites = np.append(site, others[alike])
    limits = {
        "tonnes": min(problem.access["capacity_t"][:, site].min(), trucks["max_day_t"].min()),
        "work_s": trucks["shift_s"].min(),
        "lifts": trucks["max_stops"].min(),
    }
    fits = np.all([np.cumsum(places[field][sites]) <= LARGEST_SHARE * limit for field, limit in limits.items()], axis=0)
    return sites[: max(1, fits.sum())].tolist()
