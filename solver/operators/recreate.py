"""Put the pooled sites back, one by one, each where it costs least."""

from solver.evaluation.update import evaluate_shift, evaluate_trip, update_shift
from solver.native.jit import inlined, kernel
from solver.native.rng import below, uniform
from solver.operators.context import Context, first_sight, forget_sights, list_trip, objective
from solver.operators.insertion import try_as_shift, try_as_trip, try_in_trip
from solver.problem import Problem
from solver.solution.links import add_tip, open_shift, paste
from solver.solution.routes import NONE, Solution, shift_of
from solver.solution.unassigned import leave_unassigned

NEIGHBOURS_ASKED = 20  # their trips are tried
NEW_TRIP_RATE = 0.05  # how often a new trip is priced although the site fits an old one
FAR_TRIPS_ASKED = 6


@kernel
def recreate(problem: Problem, solution: Solution, search: Context, ceiling: float, far_trips: int) -> bool:
    """False as soon as the objective passes the ceiling, which an insertion hardly ever undoes."""
    dials = search.dials
    pooled, dials.pooled = dials.pooled, 0
    for index in range(pooled):
        site = search.pool[index]
        find_insertion(problem, solution, search, site, far_trips)
        if search.insertion.before == NONE and search.insertion.truck == NONE:
            leave_unassigned(problem, solution, search, site)
        elif objective(solution, search) + search.insertion.price > ceiling:
            return False
        else:
            insert(problem, solution, search, site)
    return True


@inlined
def find_insertion(problem: Problem, solution: Solution, search: Context, site: int, far_trips: int) -> None:
    """Look at the ruined and the neighbouring trips, and further only if the site fits badly there."""
    insertion, dials = search.insertion, search.dials
    insertion.price, insertion.strained, insertion.before, insertion.truck = (
        search.neighbourhood.worth[site],
        True,
        NONE,
        NONE,
    )
    ruined = dials.listed
    _list_near_trips(solution, search, site)
    for index in range(ruined, dials.listed):
        try_in_trip(problem, solution, search, site, search.listed[index])
    if insertion.before == NONE:
        near = dials.listed
        _list_far_trips(problem, solution, search, far_trips)
        for index in range(near, dials.listed):
            try_in_trip(problem, solution, search, site, search.listed[index])
    if insertion.strained or uniform(search.rng) < NEW_TRIP_RATE:
        _list_far_trips(problem, solution, search, 1)
        _try_as_trip_beside(problem, solution, search, site, ruined)
        for truck in range(len(problem.trucks)):
            try_as_shift(problem, solution, search, site, truck)
    dials.listed = ruined


@inlined
def insert(problem: Problem, solution: Solution, search: Context, site: int) -> None:
    insertion = search.insertion
    before = insertion.before if insertion.truck == NONE else open_shift(problem, solution, insertion.truck)
    depot = shift_of(problem, solution, before)
    paste(solution, site, site, before)
    if insertion.station == NONE:
        evaluate_trip(problem, solution, solution.nodes[before].trip)
        evaluate_shift(problem, solution, depot, site)
    else:
        add_tip(solution, depot, insertion.station, before)
        update_shift(problem, solution, depot)


@inlined
def _list_near_trips(solution: Solution, search: Context, site: int) -> None:
    ruined, neighbours = search.dials.listed, search.neighbourhood.neighbours
    forget_sights(search)
    for rank in range(1, min(NEIGHBOURS_ASKED, neighbours.shape[1])):
        _list_once(search, solution.nodes[neighbours[site, rank]].trip)
    for index in range(ruined):
        _list_once(search, solution.nodes[search.listed[index]].trip)
    solution.meter.work += NEIGHBOURS_ASKED // 2


@inlined
def _list_far_trips(problem: Problem, solution: Solution, search: Context, count: int) -> None:
    tips = solution.totals.tips_end - problem.sites
    start = below(search.rng, tips)
    for step in range(min(count, tips)):
        _list_once(search, solution.nodes[problem.sites + (start + step) % tips].trip)


@inlined
def _list_once(search: Context, tip: int) -> None:
    if tip >= 0 and first_sight(search, tip):
        list_trip(search, tip)


@kernel
def _try_as_trip_beside(problem: Problem, solution: Solution, search: Context, site: int, first_listed: int) -> None:
    for index in range(first_listed, search.dials.listed):
        tip = search.listed[index]
        trip = solution.trips[tip]
        try_as_trip(problem, solution, search, site, trip.shift, solution.nodes[tip].next)
        if solution.nodes[trip.first].prev == trip.shift:
            try_as_trip(problem, solution, search, site, trip.shift, trip.first)


@kernel
def sort_pool(problem: Problem, search: Context) -> None:
    """At random, heaviest first, farthest first or nearest first, in the shares of Christiaens and Vanden Berghe."""
    order, pool, scratch = below(search.rng, 11), search.pool, search.scratch
    for index in range(search.dials.pooled):
        site = pool[index]
        if order < 4:
            key = uniform(search.rng)
        elif order < 8:
            key = -problem.places[site].tonnes
        else:
            key = -search.neighbourhood.haul_km[site] if order < 10 else search.neighbourhood.haul_km[site]
        slot = index
        while slot > 0 and scratch[slot - 1].key > key:
            pool[slot], scratch[slot].key = pool[slot - 1], scratch[slot - 1].key
            slot -= 1
        pool[slot], scratch[slot].key = site, key
