"""After a move, send each changed trip to the station that now suits it best."""

from math import inf

from solver.jit import inlined, kernel
from solver.plus.clock import call_at, end_of_shift_s, in_time_for, leaving, with_break_s
from solver.plus.draft import Draft, touch
from solver.plus.measure import mend_shift
from solver.plus.moves.choose import tipping_cost
from solver.plus.offers import ensure_clocked, hours_price
from solver.plus.pool import is_routed
from solver.plus.search import Search
from solver.problem import Problem


@kernel
def choose_stations(problem: Problem, draft: Draft, search: Search) -> None:
    for index in range(search.dials.listed):
        tip = search.listed[index]
        if not is_routed(draft, tip):
            continue
        best, lowest = draft.nodes[tip].place, -1e-9
        for station in range(problem.sites, problem.sites + problem.stations):
            price = station_change_price(problem, draft, search, tip, station)
            if price < lowest:
                best, lowest = station, price
        draft.meter.work += 2 * problem.stations
        if best != draft.nodes[tip].place:
            touch(draft, tip).place = best
            mend_shift(problem, draft, draft.trips[tip].shift)


@inlined
def station_change_price(problem: Problem, draft: Draft, search: Search, tip: int, station: int) -> float:
    stop, trip = draft.nodes[tip], draft.trips[tip]
    shift, following = draft.shifts[trip.shift], draft.nodes[stop.next]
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
    ensure_clocked(problem, draft, trip.shift)
    left = call_at(problem, shift.truck, leaving(draft, stop.prev), haul.seconds, station)
    if not in_time_for(draft, left, onward.seconds, stop.next):
        return inf
    end_s = end_of_shift_s(problem, draft, trip.shift, left, onward.seconds, stop.next)
    return price + hours_price(truck, shift.seconds, end_s, search.dials)
