"""Foretell from the routes of one fleet what hours and money another would need."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from solver.fleet.statistics import Fleet, statistics, total
from solver.problem import Problem, Route


class FleetEstimate:
    """Work is of three kinds: the round among the sites, a haul for each truckload, and what each shift adds."""

    def __init__(self, problem: Problem, routes: Sequence[Route], driving_share: float = 1) -> None:
        """`driving_share` is how much of the routes' driving a longer search is trusted to leave."""
        trucks, by_route = problem.trucks, [statistics(problem, route) for route in routes]
        work, self._trucks = total(by_route), trucks
        loads = sum(its.tonnes / trucks[route.truck].capacity_t for route, its in zip(routes, by_route, strict=True))
        hauls = work.tonnes / trucks["capacity_t"] / work.trips  # by type, as a share of today's
        part_hauls = max(0, 1 - loads / work.trips) / len(routes)  # of each shift, likewise
        round_s = work.driving_s - work.hauling_s - work.commute_s
        # By type: for the whole district, and for one more shift.
        driving_s = driving_share * (round_s + hauls * work.hauling_s)
        added_driving_s = driving_share * (work.commute_s / len(routes) + part_hauls * work.hauling_s)
        whole_s = driving_s + work.lifting_s + hauls * work.tipping_s
        added_s = added_driving_s + part_hauls * work.tipping_s
        per_km = trucks["cost_per_km"] + problem.cost_per_t_km * np.minimum(trucks["capacity_t"], work.tonnes) / 2
        per_driving_s = per_km * work.km / (work.driving_s or 1)
        self._whole_cost = per_driving_s * driving_s + trucks["cost_per_s"] * whole_s
        self._shift_cost = trucks["fixed_cost"] + per_driving_s * added_driving_s + trucks["cost_per_s"] * added_s
        by_hours = np.maximum(trucks["shift_s"] - trucks["break_s"] - added_s, 1) / np.maximum(whole_s, 1)
        by_caps = np.minimum(trucks["max_stops"] / work.sites, trucks["max_day_t"] / max(work.tonnes, 1e-9))
        self._share = np.minimum(by_hours, by_caps)  # of the district, that one truck can do
        self._groups, self._group_shares = _access_groups(problem)

    def strain(self, fleet: Fleet) -> float:
        """The work over what the fleet can do, for the sites that are worst off. Above 1 the fleet is too small."""
        if (fleet < 0).any() or (fleet > self._trucks["count"]).any():
            return np.inf
        able = self._groups @ (fleet * self._share)
        return float((self._group_shares / able).max()) if able.all() else np.inf

    def cost(self, fleet: Fleet) -> float:
        return float(fleet @ self._shift_cost + np.average(self._whole_cost, weights=fleet * self._share))


def _access_groups(problem: Problem) -> tuple[NDArray[np.bool_], NDArray[np.float64]]:
    """Each set of types that some site allows, and the share of the sites that no other type may serve."""
    allowed = problem.access["allowed"][:, : problem.sites].T
    kinds, counts = np.unique(allowed, axis=0, return_counts=True)
    groups = np.vstack([kinds, kinds.any(axis=0)])
    return groups, (kinds <= groups[:, None]).all(axis=2) @ counts / problem.sites
