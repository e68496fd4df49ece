"""After a move, send each changed trip to the station that now suits it best."""

from math import inf

from solver.evaluation.duration import call_at, end_of_shift_s, in_time_for, leaving, with_break_s
from solver.evaluation.update import update_shift
from solver.native.jit import inlined, kernel
from solver.operators.context import Context
from solver.operators.draws import tipping_cost
from solver.operators.insertion import ensure_clocked, hours_price
from solver.problem import Problem
from solver.solution.routes import Solution, touch
from solver.solution.unassigned import is_routed


@kernel
def choose_stations(problem: Problem, solution: Solution, search: Context) -> None:
    for index in range(search.dials.listed):
        tip = search.listed[index]
        if not is_routed(solution, tip):
            continue
        best, lowest = solution.nodes[tip].place, -1e-9
        for station in range(problem.sites, problem.sites + problem.stations):
            price = station_change_price(problem, solution, search, tip, station)
            if price < lowest:
                best, lowest = station, price
        solution.meter.work += 2 * problem.stations
        if best != solution.nodes[tip].place:
            touch(solution, tip).place = best
            update_shift(problem, solution, solution.trips[tip].shift)


@inlined
def station_change_price(problem: Problem, solution: Solution, search: Context, tip: int, station: int) -> float:
    stop, trip = solution.nodes[tip], solution.trips[tip]
    shift, following = solution.shifts[trip.shift], solution.nodes[stop.next]
    truck, between = problem.trucks[shift.truck], (stop.prev, following.place)
    if station == stop.place or not problem.access[shift.truck, station].allowed:
        return 0.0
    price = tipping_cost(problem, shift.truck, station, between, trip.tonnes)
    price -= tipping_cost(problem, shift.truck, stop.place, between, trip.tonnes)
    haul, onward = problem.legs[truck.network, between[0], station], problem.legs[truck.network, station, between[1]]
    old_s = stop.leg_s + problem.places[stop.place].work_s + following.leg_s
    new_s = haul.seconds + problem.places[station].work_s + onward.seconds
    if not truck.timed:
        return price + hours_price(
            truck, shift.seconds, with_break_s(truck, shift.busy_s + new_s - old_s), search.dials
        )
    if price >= 0 and new_s >= old_s:  # not worth a walk to the shift's end
        return inf
    ensure_clocked(problem, solution, trip.shift)
    left = call_at(problem, shift.truck, leaving(solution, stop.prev), haul.seconds, station)
    if not in_time_for(solution, left, onward.seconds, stop.next):
        return inf
    end_s = end_of_shift_s(problem, solution, trip.shift, left, onward.seconds, stop.next)
    return price + hours_price(truck, shift.seconds, end_s, search.dials)
