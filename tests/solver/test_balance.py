"""max_spread_h, on sites at the depot's gate and along one road, whose hours can be worked out by hand."""

from dataclasses import replace

import pytest

from tasks.cost import cost_solution
from tasks.solve import solve
from tests.builders import flat_job, flat_travel, site, truck
from tests.districts import random_district


def planned(job, travel=None, **crews):
    job = replace(job, config=job.config.model_copy(update={"crews": job.config.crews.model_copy(update=crews)}))
    travel = travel or flat_travel(job)
    return cost_solution(job, travel, solve(job, travel))


def hours(plan):
    return sorted(shift.hours for shift in plan.shifts)


def along_a_road():
    """The cheapest plan gives one truck all that it can do at the far end, and the other the rest."""
    return flat_job([site(f"s{n}", 1 + n, 0, 0.1, work_min=30) for n in range(18)])


def test_work_is_shared_out_until_the_shifts_lie_within_the_spread():
    free, even = planned(along_a_road()), planned(along_a_road(), max_spread_h=0.5)
    assert hours(free) == pytest.approx([2 + 8 / 60, 7.6])
    assert hours(even) == pytest.approx([4.5 + 18 / 60, 4.5 + 36 / 60])


def test_a_spread_that_no_sharing_can_meet_is_not_met_by_a_detour_or_a_further_truck():
    sites = [site("long", 5, 0, work_min=420), site("a", 0, 10, work_min=60), site("b", 0, 20, work_min=60)]
    plan = planned(flat_job(sites, [truck(fixed_cost=0)]), max_spread_h=0.5)
    assert hours(plan) == pytest.approx([2 + 40 / 60, 7 + 10 / 60])


@pytest.mark.parametrize("seed", range(12))
def test_with_any_rules_it_serves_the_same_with_no_more_trucks_and_no_wider_spread(seed):
    job, travel = random_district(seed, 20)
    free, even = planned(job, travel), planned(job, travel, max_spread_h=0.25)
    assert even.unserved == free.unserved
    assert len(even.shifts) <= len(free.shifts)
    assert hours(even)[-1] - hours(even)[0] <= max(0.25, hours(free)[-1] - hours(free)[0]) + 5 / 60


def test_a_min_count_that_cannot_be_met_does_not_stop_it():
    sites = [site(f"s{n}", *point) for n, point in enumerate([(8, -22), (-23, 9), (21, -18), (-17, 13)])]
    job = flat_job(sites, [truck("short", max_km=50, min_count=3), truck("long", min_count=4)])
    plan = planned(job, max_spread_h=0.5)
    assert (len(plan.shifts), plan.unserved) == (4, ())
