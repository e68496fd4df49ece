"""VROOM. Its trucks cannot tip and go on, so it takes plain CVRP only."""

import datetime as dt
import time

import numpy as np
import vroom

from benchmarks.peers.cvrp import Cvrp
from tasks.model.job import Job
from tasks.model.plan import Solution
from tasks.travel.network import Travel

EXPLORATION_LEVELS = (1, 3, 5)


def solve(job: Job, travel: Travel, seconds: float, seed: int, trucks: int | None) -> Solution:
    """A deep level that is cut short does worse than a shallow one, so it goes deeper while time is left.

    It has no seed, so the seed orders the sites.
    """
    cvrp, found, took_s = Cvrp(job, travel), [], 0.0
    for level in EXPLORATION_LEVELS:
        problem, started = _problem(cvrp, seed), time.perf_counter()
        found.append(problem.solve(level, nb_threads=1, timeout=dt.timedelta(seconds=seconds - took_s)))
        level_s = time.perf_counter() - started
        took_s += level_s
        if took_s + level_s > seconds:  # the next level takes longer still
            break
    best = min(found, key=lambda solution: (solution.summary.unassigned, solution.summary.cost))
    trips = best.routes.query("type == 'job'").groupby("vehicle_id")["id"]
    return Solution(cvrp.routes(sites.tolist() for _, sites in trips), seconds=took_s)


def _problem(cvrp: Cvrp, seed: int) -> vroom.Input:
    problem = vroom.Input()
    problem.set_durations_matrix("car", cvrp.distance)
    for truck in range(cvrp.ample_trucks):
        problem.add_vehicle(vroom.Vehicle(truck, start=cvrp.depot, end=cvrp.depot, capacity=[cvrp.capacity]))
    for site in np.random.default_rng(seed).permutation(len(cvrp.load)).tolist():
        problem.add_job(vroom.Job(site, location=site, delivery=[cvrp.load[site]]))
    return problem
