"""Keep a move on all the days that it changed, or take it back on all."""

from math import inf

from solver.calendar.fleet_cost import fleet_cost
from solver.calendar.rules import lift_t
from solver.calendar.state import Calendar, Day, day_of, set_weight
from solver.evaluation.objective import objective
from solver.native.jit import inlined, kernel
from solver.solution.journal import commit, roll_back
from solver.solution.routes import NONE


@inlined
def begin_move(calendar: Calendar) -> None:
    move = calendar.move
    move.removed = move.days = move.lifts = move.changed_lifts = 0
    move.stamp += 1


@inlined
def touch_day(calendar: Calendar, number: int) -> Day:
    """The day, noted so that it may be changed."""
    day, mark = day_of(calendar, number), calendar.marks[number]
    if not mark.in_move:
        mark.in_move, mark.objective = True, _day_objective(calendar, day)
        calendar.moved_days[calendar.move.days] = number
        calendar.move.days += 1
    return day


@kernel
def added_cost(calendar: Calendar) -> float:
    """What the move has added to the objective so far. Infinite if it broke a rule that has no penalty."""
    cost = calendar.terms.change_cost * calendar.move.changed_lifts + calendar.terms.lift_price * calendar.move.lifts
    for index in range(calendar.move.days):
        number = calendar.moved_days[index]
        day = day_of(calendar, number)
        if day.solution.totals.broken_shifts > 0:
            return inf
        cost += _day_objective(calendar, day) - calendar.marks[number].objective
    return cost


@inlined
def _day_objective(calendar: Calendar, day: Day) -> float:
    return objective(day.solution) + fleet_cost(calendar.terms, day, NONE)


@kernel
def end_move(calendar: Calendar, keep: bool) -> None:
    for index in range(calendar.move.days):
        number = calendar.moved_days[index]
        day, calendar.marks[number].in_move = day_of(calendar, number), False
        day.context.state.listed = 0
        if keep:
            commit(day.problem, day.solution, day.kept)
        else:
            roll_back(day.problem, day.solution, day.kept)
    if keep:
        calendar.changed_lifts[0] += calendar.move.changed_lifts
    else:
        for index in range(calendar.move.removed):
            _restore_pattern(calendar, calendar.removed[index].site)


@inlined
def _restore_pattern(calendar: Calendar, site: int) -> None:
    for number in range(len(calendar.days)):
        gap = calendar.gaps[site, number] = calendar.kept_gaps[site, number]
        if gap > 0:
            set_weight(day_of(calendar, number), site, lift_t(calendar.rules.sites[site], gap))
