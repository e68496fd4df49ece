"""Write a cycle as the solver's arrays."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from solver.calendar.patterns import choose_pattern, new_patterns
from solver.calendar.rules import DAY_RULE, SITE_RULE, Rules
from solver.native.records import records
from solver.problem import SLACK_T, Problem
from tasks.calendar.search.spacing import Days, spacing_of
from tasks.model.cycle import Cycle
from tasks.solve.arrays import build_problem
from tasks.solve.lifts import Lift
from tasks.travel.network import Travel


def build_arrays(cycle: Cycle, travel: Travel, lifts: Sequence[Lift]) -> tuple[Problem, Rules]:
    """One lift for each site, whatever its weight. The problem gives it that of its fewest visits."""
    problem = build_problem(cycle.job, travel, lifts)
    access = problem.access[:, : problem.sites]
    largest_t = np.minimum(access["capacity_t"], problem.trucks["max_day_t"][:, None])
    rules = _rules(cycle, [lift.visit.place for lift in lifts], (largest_t * access["allowed"]).max(axis=0))
    mean_t = rules.sites["fill_t"] * len(cycle.dates) / rules.sites["fewest_visits"]
    problem.places["tonnes"][: problem.sites] = np.minimum(mean_t, rules.sites["largest_lift_t"])
    return problem, rules


def days_without_routes(cycle: Cycle, site: int) -> Days:
    """For a site that no truck can serve: its last days or the fewest, on which it is then listed as unserved."""
    rules, days = _rules(cycle, [site], np.array([np.inf])), len(cycle.dates)
    patterns, gaps = new_patterns(days, rules.sites[0].visits), np.zeros(days, np.int32)
    patterns.offers["longest_gap"] = rules.days["longest_gap"][0]
    patterns.offers["price"] = np.where(rules.days["was_lifted"][0], -1, 1)
    choose_pattern(patterns, rules.sites[0], gaps)
    return tuple(np.flatnonzero(gaps).tolist())


def _rules(cycle: Cycle, sites: Sequence[int], largest_lifts_t: NDArray[np.float64]) -> Rules:
    days = len(cycle.dates)
    rules = Rules(records(len(sites), SITE_RULE), records((len(sites), days), DAY_RULE), float(cycle.change_cost))
    for site, largest_t, rule, by_day in zip(sites, largest_lifts_t, rules.sites, rules.days, strict=True):
        demand = cycle.demands[site]
        longest_gap = min(demand.longest_gap_days, days)
        if demand.fill_t_per_day * longest_gap > largest_t:  # rather another day than a second truck at once
            longest_gap = int((largest_t + SLACK_T / 2) / demand.fill_t_per_day)
        spacing = spacing_of(demand.allowed_days, days, longest_gap, demand.visits)
        rule.fill_t, rule.largest_lift_t, rule.last_visits = demand.fill_t_per_day, largest_t, len(demand.last_days)
        rule.visits, rule.fewest_visits = spacing.visits, spacing.fewest_visits
        rule.longest_gap = max(spacing.longest_gaps)
        by_day["longest_gap"], by_day["usual_gap"] = spacing.longest_gaps, spacing.usual_gaps
        by_day["was_lifted"][list(demand.last_days)] = True
    return rules
