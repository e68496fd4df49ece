"""Sums over finished tours, for the decisions that are taken between flights."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.plus.particle import Scale
from solver.problem import Problem, Tour


class Tally(NamedTuple):
    sites: int
    tonnes: float
    standing_s: float  # lifting and tipping
    driving_s: float
    commute_s: float  # the part of the driving that leaves or reaches the depot
    driving_cost: float  # with half a load

    @property
    def busy_s(self) -> float:
        return self.standing_s + self.driving_s


def tally(problem: Problem, tour: Tour) -> Tally:
    truck, stops = problem.trucks[tour.truck], np.array(tour.places)
    path = np.concatenate([[truck.depot], stops, [truck.depot]])
    legs, places = problem.legs[truck.network, path[:-1], path[1:]], problem.places[stops]
    per_km = truck.cost_per_km + problem.cost_per_t_km * min(truck.capacity_t, places["tonnes"].sum()) / 2
    return Tally(
        sites=int((stops < problem.sites).sum()),
        tonnes=places["tonnes"].sum(),
        standing_s=places["work_s"].sum(),
        driving_s=legs["seconds"].sum(),
        commute_s=legs["seconds"][[0, -1]].sum(),
        driving_cost=(per_km * legs["km"] + legs["drag_cost"] + truck.cost_per_s * legs["seconds"]).sum(),
    )


def total(tallies: Sequence[Tally]) -> Tally:
    return Tally(*map(sum, zip(*tallies, strict=True))) if tallies else Tally(0, 0, 0, 0, 0, 0)


def scale_of(problem: Problem, tours: Sequence[Tour]) -> Scale:
    whole = total([tally(problem, tour) for tour in tours])
    cost = whole.driving_cost or 1.0  # where driving is free, any scale serves
    return Scale(cost / (whole.sites or 1), cost / (whole.tonnes or 1), cost / (whole.driving_s or 3600))


def fleet_of(problem: Problem, tours: Sequence[Tour]) -> NDArray[np.int64]:
    return np.bincount(np.array([tour.truck for tour in tours], np.int64), minlength=len(problem.trucks))


def shortfall(problem: Problem, tours: Sequence[Tour]) -> float:
    """The share of the work that the tours leave waiting, or do only past the limits of their day."""
    if not tours:
        return 1.0
    trucks = problem.trucks[[tour.truck for tour in tours]]
    sites, tonnes, standing_s, driving_s, _, _ = np.array([tally(problem, tour) for tour in tours]).T
    overtime_s = np.maximum(standing_s + driving_s - trucks["shift_s"], 0).sum()
    overload_t = np.maximum(tonnes - trucks["max_day_t"], 0).sum()
    waiting = max(0, problem.sites - sites.sum() - 1)  # in a small district, one site is no large share
    return float(overtime_s / trucks["shift_s"].sum() + overload_t / (tonnes.sum() or 1) + waiting / problem.sites)
