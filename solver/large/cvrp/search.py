"""Anneal the trips of the savings for their length alone."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
from numpy.typing import NDArray

from solver.large.coarsening import sites_per_trip
from solver.large.cvrp.rings import length, new_rings, shared_out, trips_in
from solver.large.cvrp.state import NODE, Rings, new_lane
from solver.large.cvrp.sweep import sweep
from solver.large.lanes import count_lanes
from solver.large.savings import savings_trips, suits_savings
from solver.native.records import records
from solver.native.rng import seeded
from solver.params import Effort, Params
from solver.problem import Problem
from solver.search.budget import Budget
from solver.search.goal import Sites
from solver.travel import plane_of

HOT, COLD = 3.0, 0.05  # in units of the spacing of the sites
SWEEPS_FOR_HOT = 150  # with fewer, a run could not cool from there in time
WORK_PER_SITE = 200  # of one sweep, in the units of the search
ROUNDS = 100  # each has one temperature, and its own sharing out of the trips
LOAD_DIGITS = 5  # of the capacity, after its first


def suits_cvrp(problem: Problem) -> bool:
    """Straight lines, one stream, and trips that end for the sum of their tonnes."""
    sites = problem.places[: problem.sites]
    if plane_of(problem) is None or problem.reserve_sds or np.ptp(sites["streams"]) or not suits_savings(problem):
        return False
    is_filled = np.isclose(sites_per_trip(problem) * sites["tonnes"].mean(), _capacity_t(problem))
    return bool(is_filled and len(_stations(problem)))


def is_cvrp(problem: Problem) -> bool:
    """Whether the length of the trips is all that costs, so that their shifts hardly matter."""
    truck, points = problem.trucks[0], plane_of(problem)
    tips_at_home = points is not None and (points[problem.sites :] == points[truck.depot]).all()
    return bool(tips_at_home and not (truck.fixed_cost or truck.cost_per_t_km or truck.count < problem.sites))


def search_trips(problem: Problem, effort: Effort, params: Params) -> list[Sites]:
    """Never longer than those of the savings."""
    budget, draws, first = Budget(problem.sites, effort), np.random.default_rng(effort.seed), [*savings_trips(problem)]
    rings = _rings_of(problem, first)
    lanes = [new_lane(rings, seeded(effort.seed, number)) for number in range(count_lanes(problem, effort, params))]
    first_length, begin, sweep_work = length(rings), budget.spent, WORK_PER_SITE * problem.sites
    all_sweeps = (1 - begin) * budget.work_of_all / sweep_work
    hot, sweeps = max(COLD, HOT * min(1, all_sweeps / SWEEPS_FOR_HOT)), max(1, int(all_sweeps / ROUNDS))
    with ThreadPoolExecutor(effort.threads) as threads:
        while (spent := budget.spent) < 1:
            heat = hot * (COLD / hot) ** ((spent - begin) / (1 - begin))
            shares = shared_out(rings, lanes, draws.uniform(0, np.pi))
            list(threads.map(partial(sweep, rings, sweeps, heat), shares))
            budget.spend(sweeps * sweep_work)
    return trips_in(rings) if length(rings) < first_length else first


def compile_sweep() -> None:
    nodes = np.zeros((0, 0), np.int32)
    rings = Rings(0, records(0, NODE), np.zeros(0, np.float32), nodes, nodes)
    sweep(rings, 0, COLD, new_lane(rings, seeded(0)))


def _rings_of(problem: Problem, trips: list[Sites]) -> Rings:
    """The unit of load is a power of ten, so that tonnes which fill a truck exactly still do."""
    points, capacity_t = np.asarray(plane_of(problem)), _capacity_t(problem)
    per_t = 10 ** (LOAD_DIGITS - np.floor(np.log10(capacity_t)))
    loads = np.ceil((problem.places["tonnes"][: problem.sites] * per_t).round(6))
    capacity = np.floor(round(capacity_t * per_t, 6))
    return new_rings(points[: problem.sites], loads, capacity, points[_stations(problem)], trips)


def _capacity_t(problem: Problem) -> float:
    return float(min(problem.access["capacity_t"][0, 0], problem.trucks[0].max_day_t))


def _stations(problem: Problem) -> NDArray[np.int64]:
    """Those that take the stream."""
    access = problem.access[0, problem.sites : problem.sites + problem.stations]
    return problem.sites + np.flatnonzero(access["allowed"] & (access["takes"] & problem.places[0].streams != 0))
