"""Time, price and check routes."""

from collections.abc import Iterator, Sequence

import numpy as np

from tasks.cost.drive import drive
from tasks.cost.rules import find_breaches, too_few_trucks
from tasks.model.job import Job
from tasks.model.names import free_id
from tasks.model.plan import Plan, Route, Solution
from tasks.travel.network import Travel


class InvalidPlanError(Exception):
    """The solver broke a rule: a fault of ours, never of the input."""


def cost_solution(job: Job, travel: Travel, solution: Solution) -> Plan:
    """The solver's routes as a plan that is fit to publish."""
    plan = price_solution(job, travel, solution)
    # A type's hours or limits may leave it nothing that it can do, and the day must be planned all the same.
    if breaches := [breach for breach in find_breaches(plan) if breach.rule != "min_count"]:
        raise InvalidPlanError("; ".join(f"{breach.vehicle_id or job.label}: {breach.detail}" for breach in breaches))
    return plan


def plan_warnings(plan: Plan) -> Iterator[str]:
    """What was asked for and could not be had, though no site is left out for it."""
    for short in too_few_trucks(plan):
        yield f"min_count is not met in {plan.job.label}: {short.detail}; no work was found that a further one can do"


def price_solution(job: Job, travel: Travel, solution: Solution) -> Plan:
    """Any routes as a plan, unchecked."""
    names = _vehicle_ids(job, solution.routes)
    shifts = [drive(job, travel, route, name) for route, name in zip(solution.routes, names, strict=True)]
    return Plan(job, tuple(shifts), solution.unserved, solution.seconds, snaps_of(travel))


def snaps_of(travel: Travel) -> tuple[float, ...] | None:
    """As Plan.snap_m."""
    snaps_m = [network.snap_m for network in travel.values() if network.snap_m is not None]
    return tuple(np.fmin.reduce(snaps_m).tolist()) if snaps_m else None


def _vehicle_ids(job: Job, routes: Sequence[Route]) -> Iterator[str]:
    taken = {route.vehicle_id for route in routes if route.vehicle_id} | {crew.vehicle_id for crew in job.crews}
    for route in routes:
        taken.add(name := route.vehicle_id or free_id(route.vehicle, taken))
        yield name
