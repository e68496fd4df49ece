"""Add a tip, drop one, move one along the route, or take it to another station."""

from solver.jit import inlined, kernel
from solver.plus.draft import Draft, is_site, touch
from solver.plus.links import add_tip, drop_tip
from solver.plus.measure import mend_shift
from solver.plus.moves.choose import cheapest_station
from solver.plus.search import Search, list_trip
from solver.problem import Problem
from solver.rng import below, uniform

ANY_STATION_RATE = 0.3  # the cheapest may be closed or too slow


@kernel
def change_tips(problem: Problem, draft: Draft, search: Search, site: int) -> None:
    tip = draft.nodes[site].trip
    depot, tip_before = draft.trips[tip].shift, draft.nodes[draft.trips[tip].first].prev
    way, is_last_site = below(search.rng, 4), draft.nodes[site].next == tip
    if way == 0 and problem.stations > 1:
        touch(draft, tip).place = problem.sites + below(search.rng, problem.stations)
    elif not is_last_site and (way < 3 or uniform(search.rng) < 0.5):
        list_trip(search, _tip_after(problem, draft, search, site))
    if way == 2 and tip_before != depot:
        drop_tip(draft, tip_before)
    elif way == 3 and is_site(problem, draft.nodes[tip].next):
        drop_tip(draft, tip)
    list_trip(search, tip)
    mend_shift(problem, draft, depot)


@inlined
def _tip_after(problem: Problem, draft: Draft, search: Search, site: int) -> int:
    following, trip = draft.nodes[site].next, draft.trips[draft.nodes[site].trip]
    load_t = trip.tonnes - draft.nodes[following].ahead_t
    station = cheapest_station(problem, draft.shifts[trip.shift].truck, (site, following), load_t)
    if uniform(search.rng) < ANY_STATION_RATE:
        station = problem.sites + below(search.rng, problem.stations)
    return add_tip(draft, trip.shift, station, following)
