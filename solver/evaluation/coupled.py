"""Price a coupled truck's whole shift stop by stop, as it is or with a detour."""

from math import inf
from typing import NamedTuple

from solver.evaluation.battery import plan_charging, stop_kwh
from solver.evaluation.body import ALL_STREAMS, body_overload_t, lift, tip
from solver.evaluation.limits import (
    OVERRUN_S_PER_KWH,
    day_overload_t,
    has_too_many_stops,
    is_long,
    overrun_s,
    uneven_s,
    wages,
)
from solver.evaluation.load import NO_LOAD, error_t, is_mixed, join_loads, load_of
from solver.evaluation.running_cost import Driven, running_cost
from solver.evaluation.shift_length import seconds_of_stops
from solver.evaluation.timetable import untimed_seconds
from solver.native.jit import inlined, kernel
from solver.native.records import Record, at
from solver.problem import Problem
from solver.solution.itinerary import Detour, list_stops
from solver.solution.routes import Solution, is_site


class Day(NamedTuple):
    """The fields of a shift."""

    broken: bool
    km: float
    busy_s: float
    seconds: float
    overload_t: float
    overrun_s: float
    running_cost: float


@kernel
def coupled_day(problem: Problem, solution: Solution, truck_number: int, detour: Detour) -> Day:
    truck = problem.trucks[truck_number]
    count = list_stops(problem, solution, truck, detour)
    broken, km, busy_s, _, over_t, _, cost = _carry(problem, solution, truck_number, count)
    seconds, lacking_kwh = _clock(problem, solution, truck, count, busy_s)
    if seconds == inf:
        broken, seconds = True, busy_s
    over_s = overrun_s(truck, km, seconds) + OVERRUN_S_PER_KWH * lacking_kwh
    solution.counts.work += count
    return Day(broken, km, busy_s, seconds, over_t, over_s, cost + wages(truck, seconds))


@inlined
def coupled_price(problem: Problem, solution: Solution, truck_number: int, detour: Detour) -> tuple[float, bool]:
    """What a detour adds, and whether the day is then a long one or over a limit."""
    day, penalties = coupled_day(problem, solution, truck_number, detour), solution.prices.penalties
    shift = solution.shifts[detour.depot]
    price = day.running_cost - shift.running_cost + penalties.overload_per_t * (day.overload_t - shift.overload_t)
    price += penalties.overrun_per_s * (day.overrun_s - shift.overrun_s)
    price += penalties.uneven_per_s * (uneven_s(penalties, day.seconds) - uneven_s(penalties, shift.seconds))
    is_tight = is_long(problem.trucks[truck_number], day.km, day.seconds) or day.overload_t + day.overrun_s > 0
    return inf if day.broken else price, is_tight


@inlined
def _carry(problem: Problem, solution: Solution, truck_number: int, count: int) -> Day:
    """All but the clock. Sets the kWh of each stop."""
    truck, accesses = problem.trucks[truck_number], problem.access[truck_number]
    on_board, day, broken = tip(solution, ALL_STREAMS), NO_LOAD, False
    km = driving_s = work_s = t_km = drag_mj = over_t = cost = 0.0
    for position in range(1, count):
        stop = at(solution.stops, position)
        place, access = at(problem.places, stop.place), at(accesses, stop.place)
        leg_t_km = on_board.tonnes * stop.leg_km + place.tonnes * place.along_km / 2
        stop.kwh = stop_kwh(problem, truck, stop, leg_t_km + error_t(problem, on_board) * stop.leg_km)
        km, t_km, drag_mj = km + stop.leg_km, t_km + leg_t_km, drag_mj + stop.leg_drag_mj
        driving_s, work_s = driving_s + stop.leg_s, work_s + place.work_s
        if is_site(problem, stop.place):
            lift(problem, solution, truck, stop.place)
            on_board, day = join_loads(on_board, load_of(place)), join_loads(day, load_of(place))
            broken, cost = broken or not access.allowed, cost + access.change_cost
        elif position < count - 1:
            over_t += body_overload_t(problem, solution, truck, on_board)
            broken |= is_mixed(on_board) and not truck.is_split
            left = tip(solution, access.takes)
            on_board, cost = left, cost + place.fee_per_t * (on_board.tonnes - left.tonnes)
    broken |= on_board.lifts > 0 or has_too_many_stops(truck, day)
    cost += running_cost(truck, Driven(km, t_km, drag_mj, work_s, day.lifts))
    return Day(broken, km, driving_s + work_s, 0.0, over_t + day_overload_t(problem, truck, day), 0.0, cost)


@inlined
def _clock(problem: Problem, solution: Solution, truck: Record, count: int, busy_s: float) -> tuple[float, float]:
    """The shift's seconds, and the kWh that its battery lacks."""
    waits_s = lacking_kwh = 0.0
    if truck.usable_kwh > 0:
        waits_s, lacking_kwh = plan_charging(problem, solution, truck, count, False)
    if not truck.timed:
        return untimed_seconds(truck, busy_s + waits_s), lacking_kwh
    seconds = seconds_of_stops(problem, solution, truck, count)
    if waits_s > 0 and seconds > busy_s + waits_s:
        plan_charging(problem, solution, truck, count, True)
        seconds = min(seconds, seconds_of_stops(problem, solution, truck, count))
    return seconds, lacking_kwh
