"""Treat the bins at one address as one site. A move takes about ten sites, so it could hardly move them otherwise."""

import numpy as np
from numpy.typing import NDArray

from solver.problem import Problem
from solver.search.cut import Cut
from solver.travel import km_between, sites_within

SAME_ADDRESS_KM = 0.025
LARGEST_SHARE = 0.25  # of any limit of a truck: a larger bundle would pack badly


def may_bundle(problem: Problem) -> bool:
    places = problem.places
    return not (problem.trucks["fixed_stops"].any() or places["twin"].any() or places["along_km"].any())


def find_bundles(problem: Problem) -> Cut | None:
    """None unless they at least halve the sites."""
    if not may_bundle(problem):
        return None
    near = sites_within(problem, SAME_ADDRESS_KM)
    if 2 * sum(len(sites) > 1 for sites in near) < problem.sites:
        return None
    members, is_free = [], np.ones(problem.sites, np.bool_)
    for site, others in enumerate(near):
        if is_free[site]:
            is_free[site] = False
            if len(others := others[is_free[others]]):
                others = others[km_between(problem, others, slice(site, site + 1))[:, 0] <= SAME_ADDRESS_KM]
            members.append(bundle(problem, site, others) if len(others) else [site])
            is_free[members[-1]] = False
            if 2 * len(members) > problem.sites:
                return None
    return Cut(problem, np.concatenate(members), np.cumsum([0, *map(len, members[:-1])]))


def bundle(problem: Problem, site: int, others: NDArray[np.int64]) -> list[int]:
    """The site, and as many of the others with the same rules as fit."""
    places, trucks = problem.places, problem.trucks
    alike = (places["streams"][others] == places[site].streams) & (places["priority"][others] == places[site].priority)
    alike &= (problem.access[:, others] == problem.access[:, [site]]).all(axis=0)
    alike &= (problem.windows[:, others] == problem.windows[:, [site]]).all(axis=(0, 2))
    sites = np.append(site, others[alike])
    limits = {
        "tonnes": min(problem.access["capacity_t"][:, site].min(), trucks["max_day_t"].min()),
        "work_s": trucks["shift_s"].min(),
        "lifts": trucks["max_stops"].min(),
    }
    fits = np.all([np.cumsum(places[field][sites]) <= LARGEST_SHARE * limit for field, limit in limits.items()], axis=0)
    return sites[: max(1, fits.sum())].tolist()
