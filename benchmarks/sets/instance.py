"""One problem of a benchmark set, stated as a job of the product."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from tasks.model.job import Job
from tasks.model.plan import Plan
from tasks.travel import measure_travel
from tasks.travel.network import Travel


@dataclass(frozen=True, eq=False)
class Instance:
    name: str
    job: Job
    seconds: float
    best_known: float | None = None  # in the unit of score()
    best_trucks: int | None = None
    measure: Callable[[Job], Travel] = measure_travel
    km_per_unit: float | None = None  # for a set that is scored by distance, not by cost
    peer_seconds: float | None = None  # for a set that gives the peers more time than ours
    scores_trucks: bool = True  # if not, their fixed cost only steers the search

    @cached_property
    def travel(self) -> Travel:
        return self.measure(self.job)

    def score(self, plan: Plan) -> float:
        if self.km_per_unit is None:
            return plan.costs.total_cost - (0 if self.scores_trucks else plan.costs.fixed_cost)
        return math.fsum(stop.leg_km for shift in plan.shifts for stop in shift.stops) / self.km_per_unit
