"""Choose the shifts and the free sites of the next subproblem, among those that no other has."""

from collections.abc import Sequence

import numpy as np
import scipy
from numpy.typing import NDArray

from solver.large.plan import UNASSIGNED, LargePlan, sites_of
from solver.large.subproblem import Region
from solver.problem import Route
from solver.search.cut import may_join_runs
from solver.search.goal import Sites, fixed_sites, sites_on
from solver.travel import remoteness

MARGIN = 3  # sites before and after a near one that are free too, so that a string seldom meets a run
MOST_PLACES = 1.6  # times the size, where sites cannot join runs
LEAST_ROUTED = 0.25  # of the size, beside unassigned sites: their shifts hand on the hours that they have to spare
LONGEST_GIVEN_ROUTE = 4  # times the size. Of a longer one, only every so many sites are free

Mask = NDArray[np.bool_]


class Regions:
    def __init__(self, plan: LargePlan, size: int, draws: np.random.Generator) -> None:
        self._plan, self.size, self._draws = plan, size, draws
        self._may_join = may_join_runs(plan.problem)
        self.is_taken = np.zeros(plan.problem.sites, np.bool_)
        self._turns = draws.random(plan.problem.sites)  # how often each site was free, and a fraction to break ties

    def least_searched(self, among: Mask) -> int | None:
        among = among & ~self.is_taken
        return int(np.where(among, self._turns, np.inf).argmin()) if among.any() else None

    def around(self, centre: int, offered: Mask | None = None, also: Sequence[int] = ()) -> Region:
        """The nearest sites, routed or among the unassigned ones that are `offered`, and `also` these shifts."""
        plan, size = self._plan, self.size
        away, is_routed = remoteness(plan.problem, centre), ~plan.is_unassigned & ~self.is_taken
        away[centre] = -1
        unassigned = np.empty(0, np.int64)
        if offered is not None:
            near = _nearest(away, is_routed | (offered & ~self.is_taken), 2 * size)
            unassigned = near[plan.shift_of[near] == UNASSIGNED][:size]
            size = max(size - len(unassigned), round(LEAST_ROUTED * size))
        near = _nearest(away, is_routed, size)
        ranks = np.full(plan.problem.sites, np.inf)
        ranks[near] = np.arange(len(near))
        for number in also:
            ranks[_nearest(away, plan.shift_of == number, max(1, size // 10))] = -1
        return self._region(list(dict.fromkeys([*also, *plan.shift_of[near].tolist()])), ranks, size, unassigned)

    def of_shifts(self, numbers: Sequence[int], sizes: int = 1) -> Region:
        """As many of the first as fit so many times the size."""
        ranks, sites = np.full(self._plan.problem.sites, np.inf), sites_of([self._plan.shifts[n] for n in numbers])
        ranks[sites] = np.arange(len(sites))
        size = max(sizes * self.size, sum(len(self._plan.shifts[number].sites) for number in numbers[:3]))
        return self._region(numbers, ranks, min(size, LONGEST_GIVEN_ROUTE * self.size), np.empty(0, np.int64))

    def of_routes(self, routes: Sequence[Route]) -> Region:
        """Routes that are not in the plan yet."""
        sites = np.array([place for route in routes for place in route.places if place < self._plan.problem.sites])
        is_free = np.arange(len(sites)) % (3 * len(sites) // (LONGEST_GIVEN_ROUTE * self.size) + 1) == 0
        is_short = len(sites) <= LONGEST_GIVEN_ROUTE * self.size
        return Region((), routes, sites[:0] if is_short else self._joining(routes, sites[~is_free]))

    def is_free(self, number: int) -> bool:
        return not self.is_taken[self._plan.shifts[number].sites[0]]

    def sites_in(self, region: Region) -> Sites:
        return np.concatenate([sites_on(self._plan.problem, region.routes), region.unassigned])

    def _region(self, numbers: Sequence[int], ranks: NDArray[np.float64], size: int, unassigned: Sites) -> Region:
        """The sites of the lowest ranks are free, with their margins. A shift without any is left out."""
        shifts = [self._plan.shifts[number] for number in numbers]
        sites, owners = sites_of(shifts), np.repeat(np.arange(len(shifts)), [len(shift.sites) for shift in shifts])
        self._turns[unassigned] += 1
        if not shifts:
            return Region((), (), sites, unassigned)
        # Set apart by a margin at each tip, the trips take no ranks from one another.
        is_tip = np.concatenate([shift.route.places for shift in shifts]) >= self._plan.problem.sites
        positions = np.flatnonzero(~is_tip) + MARGIN * np.cumsum(is_tip)[~is_tip]
        line = np.full(positions[-1] + 1, np.inf)
        line[positions] = ranks[sites]
        keys = scipy.ndimage.minimum_filter1d(line, 2 * MARGIN + 1)[positions]
        is_free = np.zeros(len(sites), np.bool_)
        is_free[_nearest(keys, keys < np.inf, size)] = True
        places = np.bincount(owners, is_free | ~self._may_join[sites]) * (np.bincount(owners, is_free) > 0)
        is_kept = (places > 0) & ((np.cumsum(places) <= MOST_PLACES * size) | (np.cumsum(places > 0) <= 2))
        self._turns[sites[is_free & is_kept[owners]]] += 1
        kept = np.flatnonzero(is_kept).tolist()
        routes = [shifts[index].route for index in kept]
        in_runs = self._joining(routes, sites[~is_free & is_kept[owners]])
        return Region([numbers[index] for index in kept], routes, in_runs, unassigned)

    def _joining(self, routes: Sequence[Route], sites: Sites) -> Sites:
        return np.setdiff1d(sites[self._may_join[sites]], fixed_sites(self._plan.problem, routes), assume_unique=True)


def _nearest(away: NDArray[np.float64], among: Mask, count: int) -> Sites:
    """Nearest first."""
    sites = np.flatnonzero(among)
    if len(sites) > count:
        sites = sites[away[sites] <= np.partition(away[sites], count - 1)[count - 1]]
    return sites[np.argsort(away[sites], kind="stable")[:count]]
