"""What a day's number of trucks costs besides their own fixed costs. `further` is one more truck, or NONE."""

from solver.calendar.state import Day, trucks_out
from solver.native.jit import inlined
from solver.native.records import Record
from solver.solution.routes import NONE


@inlined
def fleet_cost(terms: Record, day: Day, further: int) -> float:
    above_level = max(trucks_out(day) + int(further != NONE) - terms.level_trucks, 0)
    return terms.level_price * above_level**2 + min_count_cost(day, further)


@inlined
def min_count_cost(day: Day, further: int) -> float:
    """The day's own search will send these trucks out, unless it has no lift at all."""
    cost = 0.0
    if further != NONE or trucks_out(day) > 0:
        for number in range(day.problem.types):
            truck = day.problem.trucks[number]
            cost += truck.fixed_cost * max(
                truck.min_count - day.solution.trucks_used[number] - int(number == further), 0
            )
    return cost
