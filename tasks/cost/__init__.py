"""Time, price and check routes."""

from collections import Counter

import numpy as np

from tasks.cost.drive import drive
from tasks.cost.rules import find_breaches
from tasks.model.job import Job
from tasks.model.plan import Plan, Solution
from tasks.travel.network import Travel


class InvalidPlanError(Exception):
    """The solver broke a rule: a fault of ours, never of the input."""


def cost_solution(job: Job, travel: Travel, solution: Solution) -> Plan:
    """The solver's routes as a plan that is fit to publish."""
    plan = price_solution(job, travel, solution)
    if breaches := find_breaches(plan):
        raise InvalidPlanError("; ".join(f"{breach.vehicle_id or job.label}: {breach.detail}" for breach in breaches))
    return plan


def price_solution(job: Job, travel: Travel, solution: Solution) -> Plan:
    """Any routes as a plan, unchecked."""
    shifts, used = [], Counter[str]()
    for route in solution.routes:
        used[route.vehicle.id] += 1
        shifts.append(drive(job, travel, route, f"{route.vehicle.id}-{used[route.vehicle.id]}"))
    snaps_m = [network.snap_m for network in travel.values() if network.snap_m is not None]
    snap_m = tuple(np.fmin.reduce(snaps_m).tolist()) if snaps_m else None
    return Plan(job, tuple(shifts), solution.unserved, solution.seconds, snap_m)
