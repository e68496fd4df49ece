"""Which lifts a search served, and how good that is."""

import math
from collections.abc import Sequence

from solver.problem import Result
from tasks.model.job import Job
from tasks.solve.lifts import Lift


def left_out(lifts: Sequence[Lift], result: Result) -> list[int]:
    placed = {place for route in result.routes for place in route.places}
    return [number for number in range(len(lifts)) if number not in placed]


def shortage(job: Job, lifts: Sequence[Lift], result: Result) -> list[tuple[int, float]]:
    """The sites and tonnes left out at each priority, from the highest down. Lower is better."""
    left: dict[int, list[Lift]] = {priority: [] for priority in sorted({-site.priority for site in job.sites})}
    for lift in (lifts[number] for number in left_out(lifts, result)):
        left[-job.sites[lift.visit.place].priority].append(lift)
    return [
        (len({lift.visit.place for lift in its}), round(math.fsum(lift.visit.tonnes for lift in its), 6))
        for its in left.values()
    ]
