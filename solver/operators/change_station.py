"""After a move, send each changed trip to the station that now suits it best."""

from math import inf

from solver.evaluation.load import load_of, may_tip
from solver.evaluation.shift_length import Detour
from solver.evaluation.update import update_shift
from solver.native.jit import inlined, kernel
from solver.operators.context import Context
from solver.operators.insertion import added_length_price
from solver.operators.tipping import by_station, tipping_cost
from solver.problem import Problem
from solver.solution.links import set_station
from solver.solution.routes import NONE, Solution
from solver.solution.unassigned import is_movable


@kernel
def choose_stations(problem: Problem, solution: Solution, context: Context) -> None:
    for index in range(context.state.listed):
        tip = context.listed[index]
        if not is_movable(solution, tip):
            continue
        best, lowest = solution.nodes[tip].place, -1e-9
        for station in range(problem.sites, problem.sites + problem.stations):
            price = station_change_price(problem, solution, tip, station)
            if price < lowest:
                best, lowest = station, price
        solution.counts.work += 2 * problem.stations
        if best != solution.nodes[tip].place:
            set_station(solution, tip, best)
            update_shift(problem, solution, solution.trips[tip].shift)


@inlined
def station_change_price(problem: Problem, solution: Solution, tip: int, station: int) -> float:
    stop, trip = solution.nodes[tip], solution.trips[tip]
    truck_number, following = solution.shifts[trip.shift].truck, solution.nodes[stop.next]
    truck, between = problem.trucks[truck_number], (stop.prev, following.place)
    if station == stop.place:
        return 0.0
    if not may_tip(problem.access[truck_number, station], load_of(trip)):
        return inf
    price = tipping_cost(problem, truck, station, between, trip.tonnes)
    price -= tipping_cost(problem, truck, stop.place, between, trip.tonnes)
    km, seconds = by_station(problem, truck, station, between)
    old_km, old_s = by_station(problem, truck, stop.place, between)
    detour = Detour(trip.shift, stop.prev, stop.next, NONE, station)
    return price + added_length_price(problem, solution, detour, km - old_km, seconds - old_s)[0]
