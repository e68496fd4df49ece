"""Sites at the depot's gate take an hour each, and so does a tip. Only the hours decide how many trucks it takes."""

import dataclasses
import datetime as dt

import numpy as np
import pytest

from solver.fleet.candidates import fleets_to_try
from solver.fleet.estimate import FleetEstimate
from solver.problem import Route
from tasks.cost import cost_solution
from tasks.solve import solve
from tasks.solve.arrays import build_problem
from tasks.solve.lifts import list_lifts
from tests.builders import flat_job, flat_travel, site, station, truck

SITES = 12
# A barrow takes two hours for a site, and a lorry five hours for four.
BARROW, LORRY = truck("barrow", capacity_t=1, shift_h=4), truck("lorry", capacity_t=4, shift_h=5, fixed_cost=150)
BY_BARROW = [Route(0, (first, SITES, first + 1, SITES)) for first in range(0, SITES, 2)]


def gate_job(vehicles, lanes=0):
    sites = [site(f"s{n}", 0, 0, work_min=60, vehicles=("barrow",) if n < lanes else None) for n in range(SITES)]
    return flat_job(sites, vehicles, [station(tipping_min=60)])


def problem_of(job):
    return build_problem(job, flat_travel(job), list_lifts(job, flat_travel(job))[0])


@pytest.mark.parametrize(("fleet", "strain"), [((6, 0), 1), ((5, 0), 1.2), ((0, 3), 1), ((2, 2), 1), ((0, 4), 0.75)])
def test_the_hours_of_another_fleet_follow_from_its_truckloads(fleet, strain):
    assert FleetEstimate(problem_of(gate_job([BARROW, LORRY])), BY_BARROW).strain(np.array(fleet)) == pytest.approx(
        strain
    )


def test_sites_open_to_one_type_need_enough_of_it():
    estimate = FleetEstimate(problem_of(gate_job([BARROW, LORRY], lanes=4)), BY_BARROW)
    assert [estimate.strain(np.array(fleet)) for fleet in ((0, 9), (1, 9), (2, 9))] == pytest.approx([np.inf, 2, 1])


def test_the_cheapest_fleet_that_should_do_is_tried_first_however_far_it_is():
    job = gate_job([BARROW | {"shift_h": 4.1}, LORRY | {"shift_h": 5.1}])
    assert fleets_to_try(problem_of(job), BY_BARROW, np.zeros(2, int))[0].tolist() == [0, 3]


def test_dearer_trucks_replace_the_cheap_ones_where_fewer_do():
    job = gate_job([BARROW, LORRY], lanes=4)
    plan = cost_solution(job, flat_travel(job), solve(job, flat_travel(job)))
    assert sorted(shift.vehicle.id for shift in plan.shifts) == ["barrow", "barrow", "lorry", "lorry"]


@pytest.mark.parametrize(("latest", "is_timed"), [("09:30", False), ("08:45", True)])
def test_a_break_needs_the_clock_only_if_a_stay_could_outlast_its_window(latest, is_timed):
    rest = {"minutes": 30, "earliest": "08:15", "latest": latest}
    job = gate_job([LORRY | {"shift_h": 5.75, "cost_per_h": 2, "break": rest}])
    assert problem_of(job).trucks["timed"].tolist() == [is_timed]
    plan = cost_solution(job, flat_travel(job), solve(job, flat_travel(job)))
    # With the narrow window, the driver waits for it from 08:00.
    assert [shift.hours for shift in plan.shifts] == pytest.approx([5.75 if is_timed else 5.5] * 3)


def test_a_window_needs_the_clock():
    job = gate_job([LORRY])
    late = dataclasses.replace(job.sites[0], open=dt.time(7))
    assert problem_of(dataclasses.replace(job, sites=(late, *job.sites[1:]))).trucks["timed"].all()
