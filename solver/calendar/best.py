"""The best calendar so far: valid on every day, and judged by its real cost."""

from solver.calendar.fleet_cost import min_count_cost
from solver.calendar.state import Calendar, Day, day_of, trucks_out
from solver.native.jit import inlined, kernel
from solver.solution.routes import NONE, first_depot
from solver.solution.snapshot import take_snapshot

TIE = 1e-7  # for the square of each day's trucks, so that the more level of two equal calendars wins


@kernel
def keep_if_best(calendar: Calendar, work: int) -> None:
    best, unassigned_worth = calendar.best, 0.0
    for number in range(len(calendar.days)):
        totals = day_of(calendar, number).solution.totals
        if totals.overloaded_shifts + totals.overrun_shifts + totals.broken_shifts > 0:
            return
        unassigned_worth += totals.unassigned_worth
    cost = calendar.rules.change_cost * calendar.changed_lifts[0]
    for number in range(len(calendar.days)):
        cost += _day_cost(calendar, day_of(calendar, number))
    if unassigned_worth > best.unassigned_worth:
        return
    if unassigned_worth < best.unassigned_worth or cost < best.cost - TIE / 2:
        best.unassigned_worth, best.cost, best.taken_at_work = unassigned_worth, cost, work
        _take_snapshots(calendar)


@inlined
def _day_cost(calendar: Calendar, day: Day) -> float:
    totals = day.solution.totals
    cost = totals.running_cost + totals.fixed_cost + min_count_cost(day, NONE)
    for depot in range(first_depot(day.problem), totals.depots_end):
        shift = day.solution.shifts[depot]
        if shift.truck != NONE:
            cost -= calendar.time_price[shift.truck] * shift.seconds
    return cost + TIE * trucks_out(day) ** 2


@inlined
def _take_snapshots(calendar: Calendar) -> None:
    for number in range(len(calendar.days)):
        day = day_of(calendar, number)
        take_snapshot(day.problem, day.solution, day.best)
    for site in range(len(calendar.gaps)):
        for number in range(len(calendar.days)):
            calendar.best_gaps[site, number] = calendar.gaps[site, number]
