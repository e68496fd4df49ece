"""Plan a small job, and put the result in words."""

from tasks.cost import cost_solution
from tasks.solve import solve
from tests.builders import flat_travel


def planned(job, travel=None):
    travel = travel or flat_travel(job)
    return cost_solution(job, travel, solve(job, travel))


def routes(plan):
    places = plan.job.places
    return [
        " ".join(places[s.place].id if s.kind != "break" else "break" for s in shift.stops) for shift in plan.shifts
    ]


def reasons(plan):
    return {plan.job.sites[left.place].id: left.reason for left in plan.unserved}
