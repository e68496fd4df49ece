"""Cycles whose best calendar is known, by brute force or by hand."""

from dataclasses import replace

import pytest

from tasks.calendar import search
from tasks.calendar.search import search_cycle
from tasks.model.crews import Crew, Usual
from tasks.model.cycle import Demand
from tasks.solve import reasons
from tests.builders import flat_job, flat_travel, site, truck
from tests.cycles import brute_force_cost, change_costs, cycle_of, days_in, legal_patterns, plans_in, random_cycle

WEEK, MON_TO_FRI = tuple(range(7)), tuple(range(5))


def planned(sites, days, demands, vehicles=None, **fields):
    cycle = cycle_of(flat_job(sites, vehicles), days, demands, **fields)
    travel = flat_travel(cycle.job)
    found = search_cycle(cycle, travel)
    return days_in(cycle, found), plans_in(cycle, travel, found), dict(found.shortfalls)


@pytest.mark.parametrize("seed", range(4))
def test_a_tiny_cycle_is_solved_to_its_optimum(seed):
    cycle, travel = random_cycle(seed, sites=3, days=4)
    found = search_cycle(cycle, travel)
    days, plans = days_in(cycle, found), plans_in(cycle, travel, found)
    assert all(its in legal_patterns(demand, 4) for its, demand in zip(days, cycle.demands, strict=True))
    cost = sum(plan.costs.total_cost for plan in plans) + change_costs(cycle, days)
    is_whole = not any(plan.unserved for plan in plans)
    assert (cost if is_whole else float("inf")) == pytest.approx(brute_force_cost(cycle, travel))


def test_the_seed_fixes_the_calendar_on_any_number_of_threads(monkeypatch):
    monkeypatch.setattr(search.calendar, "default_work", lambda rules: 1_000_000)
    cycle, travel = random_cycle(2, sites=20, days=5)
    one, other = ([(job, its.routes) for job, its in search_cycle(cycle, travel, threads).days] for threads in (1, 2))
    assert one == other


def test_a_further_lift_is_made_where_it_spares_a_trip():
    """Once a cycle, the 6 t would not fit beside the 7 t of either day."""
    demands = [Demand(3.5, 2, (0, 2)), Demand(1.5, 4, (0, 1, 2, 3))]
    days, plans, _ = planned([site("a", 20, 0), site("b", 20, 0)], 4, demands)
    assert days == [(0, 2), (0, 2)]
    assert [[its.tonnes for its in plan.job.sites] for plan in plans] == [[7, 3], [7, 3]]


def test_the_cycle_has_the_fewest_shifts_and_level_days():
    """Four lifts fill a shift, and the 24 could go on any days."""
    sites = [site(f"s{n}", n % 5, n // 5, work_min=100) for n in range(24)]
    _, plans, _ = planned(sites, 3, [Demand(0.1, 3, (0, 1, 2))] * 24)
    assert [len(plan.shifts) for plan in plans] == [2, 2, 2]


def test_sites_whose_rules_conflict_are_named_and_get_the_best_that_can_be_done():
    demands = [
        Demand(0.5, 2, MON_TO_FRI, capacity_t=1),
        Demand(2, 0, WEEK, capacity_t=1),
        Demand(0.1, 7, (0, 3), visits=3),
        Demand(0.1, 3, WEEK, visits=2),
        Demand(0.1, 7, ()),
        Demand(0.1, 7, MON_TO_FRI, visits=3),
    ]
    days, _, shortfalls = planned([site(f"s{n}", n, 1) for n in range(6)], 7, demands)
    assert {0, 4} < set(days[0])
    assert days[1:3] + days[4:] == [WEEK, (0, 3), (), (0, 2, 4)]
    assert shortfalls == {
        0: "it fills its 1 t in 2 days, but the days on which it may be lifted leave a gap of 3 days before 2026-03-02",
        1: "it fills its 1 t in 0.5 days, but is lifted only once a day",
        2: "visits is 3, but it may be lifted on only 2 days",
        3: "it must be lifted within 3 days, but visits = 2 leaves a gap of 4 days",
        4: "none of its days is a working day",
    }


@pytest.mark.parametrize(("change_cost", "shifts"), [(50, 1), (500, 2)])
def test_the_last_calendar_is_left_only_where_that_pays(change_cost, shifts):
    demands = [Demand(0.1, 7, WEEK, last_days=(day,)) for day in (1, 4)]
    days, plans, _ = planned([site("a", 5, 0), site("b", 5, 1)], 7, demands, change_cost=change_cost)
    assert len(plans) == shifts
    assert set(days) <= {(1,), (4,)}


def test_a_heavy_lift_is_split_and_a_site_out_of_reach_is_listed_on_its_days():
    demands = [Demand(4, 4, (0, 1, 2, 3), visits=1), Demand(0.1, 2, (0, 1, 2, 3))]
    days, plans, _ = planned([site("heavy", 5, 0), site("far", 0, 80)], 4, demands, [truck(shift_h=2)])
    lifted = [stop.tonnes for plan in plans for shift in plan.shifts for stop in shift.stops if stop.kind == "site"]
    assert (sorted(lifted), len(days[1])) == ([6, 10], 2)
    assert [left.reason for plan in plans for left in plan.unserved] == [reasons.OUT_OF_REACH] * 2


def test_trucks_that_must_go_out_anyway_are_filled_on_few_days():
    """Two lifts fill a shift."""
    sites = [site(f"s{n}", n, 1, work_min=200) for n in range(4)]
    _, plans, _ = planned(sites, 3, [Demand(0.1, 3, (0, 1, 2))] * 4, [truck(min_count=2)])
    assert [len(plan.shifts) for plan in plans] == [2]


def test_a_small_fleet_is_spread_over_the_days():
    sites = [site(f"s{n}", n, 1, work_min=200) for n in range(7)]
    _, plans, _ = planned(sites, 3, [Demand(0.1, 3, (0, 1, 2))] * 7, [truck(count=1)])
    assert [len(plan.job.sites) - len(plan.unserved) for plan in plans] == [2, 2, 2]


def test_each_day_goes_to_its_crews():
    job = flat_job([site("a", 5, 0), site("b", 5, 1)])
    cycle = cycle_of(job, 2, [Demand(1, 1, (0, 1))] * 2)
    sites = tuple(replace(its, usual=Usual("41", seq)) for seq, its in enumerate(cycle.job.sites))
    cycle = replace(cycle, crewed={0: replace(cycle.job, sites=sites, crews=(Crew("41", "truck"),))})
    found = search_cycle(cycle, flat_travel(job))
    assert [[route.vehicle_id for route in its.routes] for _, its in found.days] == [["41"], [None]]


def test_a_cycle_too_large_for_one_table_is_searched_by_area(monkeypatch):
    monkeypatch.setattr(search, "MOST_SITES", 3)
    days, plans, _ = planned([site(f"s{n}", n, 1) for n in range(5)], 2, [Demand(0.5, 1, (0, 1))] * 5)
    assert days == [(0, 1)] * 5
    assert [(len(plan.shifts), plan.unserved) for plan in plans] == [(1, ())] * 2


def test_a_time_limit_that_is_over_at_once_still_gives_a_whole_calendar():
    job = flat_job([site(f"s{n}", n, 1) for n in range(5)], solver={"seconds": 1e-6})
    cycle = cycle_of(job, 4, [Demand(0.5, 2, (0, 1, 2, 3))] * 5)
    found = search_cycle(cycle, flat_travel(job))
    assert all(days in legal_patterns(cycle.demands[0], 4) for days in days_in(cycle, found))
    assert not any(plan.unserved for plan in plans_in(cycle, flat_travel(job), found))
