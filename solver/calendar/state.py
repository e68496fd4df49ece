"""A calendar under change: a solution for each day over the same sites and legs, and each site's gaps."""

from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.calendar.patterns import Patterns, new_patterns
from solver.calendar.rules import Gaps, Rules
from solver.calendar.table import Table, row_of, table_of
from solver.native.jit import inlined
from solver.native.records import Record, Records, record_type, records
from solver.native.rng import Rng
from solver.operators.context import Context
from solver.problem import Problem
from solver.solution.routes import Solution
from solver.solution.snapshot import Snapshot

# What the search sets between slices.
TERMS = record_type(
    temperature=np.float64,
    change_cost=np.float64,
    largest_change_cost=np.float64,  # for which a shift is dropped
    lift_price=np.float64,  # on top of what a lift costs
    level_trucks=np.int64,  # a day with more pays level_price for the square of its excess
    level_price=np.float64,
    most_removed=np.int64,
    longest_string=np.int64,
    near_sites=np.int64,  # a day is priced if it lifts one of so many neighbours
    all_days_rate=np.float64,  # how often every day is priced
    leave_rate=np.float64,  # how often the first sites of a move must leave the day on which it started
    penalty_step=np.float64,  # a move; 0 holds the penalties
    overload_t=np.float64,  # for each trip, which the penalties aim at
    overrun_s=np.float64,  # for each shift
    lowest_overload_per_t=np.float64,
    highest_overload_per_t=np.float64,
    lowest_overrun_per_s=np.float64,
    highest_overrun_per_s=np.float64,
)
MOVE = record_type(
    removed=np.int64,
    days=np.int64,
    lifts=np.int64,  # more than before the move
    changed_lifts=np.int64,  # likewise
    sweep=np.int64,  # the site at which the last move started
    stamp=np.int64,
    work=np.int64,  # besides that of the days' solutions
)
REMOVED = record_type(site=np.int64, key=np.float64)
DAY_MARK = record_type(in_move=np.bool_, objective=np.float64)  # as it was before the move
SCORE = record_type(unassigned_worth=np.float64, cost=np.float64, taken_at_work=np.int64)


class Day(NamedTuple):
    problem: Problem  # with places of its own, since a site's weight differs by day
    solution: Solution
    kept: Solution
    context: Context
    best: Snapshot  # its part of the best calendar


class Calendar(NamedTuple):
    rules: Rules
    first_day: Day
    days: Table  # of Day
    gaps: Gaps
    changed_lifts: NDArray[np.int64]  # one number, for all sites
    time_price: NDArray[np.float64]  # by type: the part of cost_per_s that stands in for the fixed cost
    least_cost: NDArray[np.float64]  # by site: what a lift costs at least, wherever it goes
    terms: Record  # TERMS
    rng: Rng
    patterns: Patterns
    move: Record  # MOVE
    removed: Records  # REMOVED; the first move.removed count
    removed_at: NDArray[np.int64]  # by site, the stamp of the last move that removed it
    kept_gaps: Gaps  # of the removed sites, as they were before the move
    moved_days: NDArray[np.int64]  # the first move.days are those that the move has changed
    marks: Records  # DAY_MARK
    best_gaps: Gaps
    best: Record  # SCORE


def new_calendar(rules: Rules, days: list[Day], rng: Rng) -> Calendar:
    """The caller must hold on to the days."""
    (sites, length), best = rules.days.shape, records(1, SCORE)[0]
    best.unassigned_worth = best.cost = inf
    return Calendar(
        rules=rules,
        first_day=days[0],
        days=table_of(days),
        gaps=np.zeros((sites, length), np.int32),
        changed_lifts=np.zeros(1, np.int64),
        time_price=np.zeros(days[0].problem.types),
        least_cost=np.zeros(sites),
        terms=records(1, TERMS)[0],
        rng=rng,
        patterns=new_patterns(length, rules.sites["visits"].max()),
        move=records(1, MOVE)[0],
        removed=records(sites, REMOVED),
        removed_at=np.zeros(sites, np.int64),
        kept_gaps=np.zeros((sites, length), np.int32),
        moved_days=np.zeros(length, np.int64),
        marks=records(length, DAY_MARK),
        best_gaps=np.zeros((sites, length), np.int32),
        best=best,
    )


@inlined
def day_of(calendar: Calendar, number: int) -> Day:
    return row_of(calendar.days, number, calendar.first_day)  # type: ignore[call-arg, no-any-return]


@inlined
def trucks_out(day: Day) -> int:
    trucks = 0
    for truck_type in range(day.problem.types):
        trucks += day.solution.trucks_used[truck_type]
    return trucks


@inlined
def set_weight(day: Day, site: int, tonnes: float) -> None:
    """Only while the site is on no route of the day, or to take a move back."""
    day.problem.places[site].tonnes = tonnes


@inlined
def work_done(calendar: Calendar) -> int:
    work = calendar.move.work
    for number in range(len(calendar.days)):
        work += day_of(calendar, number).solution.counts.work
    return work
