"""After a move, send each changed trip to the station that now suits it best."""

from math import inf

from solver.evaluation.coupled import coupled_price
from solver.evaluation.load import load_of, may_tip
from solver.evaluation.update import update_shift
from solver.native.jit import inlined, kernel
from solver.native.rng import uniform
from solver.operators.context import Context
from solver.operators.insertion import added_length_price
from solver.operators.tipping import by_station, tipping_cost
from solver.operators.tipping_options import tipping_in
from solver.problem import Problem
from solver.solution.itinerary import Detour
from solver.solution.links import set_tipping
from solver.solution.routes import NONE, Solution
from solver.solution.tipping import Tipping, tipping_of
from solver.solution.unassigned import is_movable

LEAST_GAIN = 1e-9
TIPPINGS_TRIED = 8  # on average, where a coupled truck has more


@kernel
def choose_stations(problem: Problem, solution: Solution, context: Context) -> None:
    for index in range(context.state.listed):
        tip = context.listed[index]
        if not is_movable(solution, tip):
            continue
        is_coupled = problem.trucks[solution.shifts[solution.trips[tip].shift].truck].coupled
        best = _best_tipping(problem, solution, context, tip) if is_coupled else _best_station(problem, solution, tip)
        if best != tipping_of(solution, tip):
            set_tipping(solution, tip, best)
            update_shift(problem, solution, solution.trips[tip].shift)


@inlined
def _best_station(problem: Problem, solution: Solution, tip: int) -> Tipping:
    best, lowest = solution.nodes[tip].way, -LEAST_GAIN
    for station in range(problem.sites, problem.sites + problem.stations):
        price = station_change_price(problem, solution, tip, station)
        if price < lowest:
            best, lowest = station, price
    solution.counts.work += 2 * problem.stations
    return Tipping(best, 0)


@inlined
def _best_tipping(problem: Problem, solution: Solution, context: Context, tip: int) -> Tipping:
    """Of equals, the one that takes most streams: it leaves the trip open to more sites."""
    stop, depot = solution.nodes[tip], solution.trips[tip].shift
    truck_number, best = solution.shifts[depot].truck, tipping_of(solution, tip)
    options = context.neighbourhood.tippings[problem.trucks[truck_number].type]
    lowest = inf if solution.shifts[depot].broken else LEAST_GAIN
    for option in options:
        if option.station != NONE and uniform(context.rng) * len(options) < TIPPINGS_TRIED:
            detour = Detour(depot, stop.prev, stop.next, NONE, NONE, tipping_in(option))
            price = coupled_price(problem, solution, truck_number, detour)[0]
            if price < lowest:
                best, lowest = detour.tipping, price - LEAST_GAIN
    return best


@inlined
def station_change_price(problem: Problem, solution: Solution, tip: int, station: int) -> float:
    stop, trip = solution.nodes[tip], solution.trips[tip]
    truck_number, following = solution.shifts[trip.shift].truck, solution.nodes[stop.next]
    truck, between = problem.trucks[truck_number], (solution.nodes[stop.prev].way, following.way)
    if station == stop.way:
        return 0.0
    if not may_tip(problem.access[truck_number, station], load_of(trip)):
        return inf
    price = tipping_cost(problem, truck, station, between, trip.tonnes)
    price -= tipping_cost(problem, truck, stop.way, between, trip.tonnes)
    km, seconds = by_station(problem, truck, station, between)
    old_km, old_s = by_station(problem, truck, stop.way, between)
    detour = Detour(trip.shift, stop.prev, stop.next, NONE, NONE, Tipping(station, 0))
    return price + added_length_price(problem, solution, detour, km - old_km, seconds - old_s)[0]
