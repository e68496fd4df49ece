"""Put the removed sites back, one by one, each where it costs least."""

from solver.evaluation.objective import objective
from solver.evaluation.update import update_shift, update_trip
from solver.native.jit import inlined, kernel
from solver.native.rng import below, uniform
from solver.operators.context import Context, first_sight, forget_sights, list_trip
from solver.operators.insertion import Lift, try_in_trip
from solver.operators.new_trip import try_as_shift, try_as_trip
from solver.problem import Problem
from solver.solution.links import add_tip, paste
from solver.solution.routes import NONE, Solution, shift_of
from solver.solution.tipping import Tipping
from solver.solution.trucks import open_shift
from solver.solution.unassigned import leave_unassigned

NEIGHBOURS_ASKED = 20  # their trips are tried
NEW_TRIP_RATE = 0.05  # how often a new trip is priced although the site fits an old one
FAR_TRIPS_ASKED = 6


@kernel
def recreate(problem: Problem, solution: Solution, context: Context, ceiling: float, far_trips: int) -> bool:
    """False as soon as the objective passes the ceiling, which only sending out a missing truck undoes."""
    removed, solution.counts.removed = solution.counts.removed, 0
    for index in range(removed):
        site = solution.removed[index]
        find_insertion(problem, solution, context, site, far_trips)
        if context.insertion.before == NONE and context.insertion.truck == NONE:
            leave_unassigned(problem, solution, site)
        elif solution.totals.missing_trucks == 0 and objective(solution) + context.insertion.price > ceiling:
            return False
        else:
            insert(problem, solution, context, site)
    return True


@inlined
def find_insertion(problem: Problem, solution: Solution, context: Context, site: int, far_trips: int) -> None:
    """Look at the ruined and the neighbouring trips, and further only if the site fits badly there."""
    insertion, state = context.insertion, context.state
    insertion.price, insertion.tight, insertion.before, insertion.truck = solution.prices.worth[site], True, NONE, NONE
    ruined = state.listed
    _list_near_trips(solution, context, site)
    _try_in_trips(problem, solution, context, site, ruined)
    if insertion.before == NONE:
        near = state.listed
        _list_far_trips(problem, solution, context, far_trips)
        _try_in_trips(problem, solution, context, site, near)
    if insertion.tight or solution.totals.missing_trucks > 0 or uniform(context.rng) < NEW_TRIP_RATE:
        _list_far_trips(problem, solution, context, 1)
        _try_alone(problem, solution, context, (site, site), ruined)
        if problem.places[site].twin:
            _try_alone(problem, solution, context, (site, problem.places[site].twin + 0), ruined)
    state.listed = ruined


@inlined
def insert(problem: Problem, solution: Solution, context: Context, site: int) -> None:
    insertion = context.insertion
    before = insertion.before if insertion.truck == NONE else open_shift(problem, solution, insertion.truck)
    depot = shift_of(problem, solution, before)
    paste(solution, site, site, before)
    solution.nodes[site].way = insertion.way
    if insertion.station == NONE:
        update_trip(problem, solution, solution.nodes[before].trip, before)
    else:
        add_tip(solution, depot, Tipping(insertion.station, insertion.then), before)
        update_shift(problem, solution, depot)


@inlined
def _list_near_trips(solution: Solution, context: Context, site: int) -> None:
    ruined, neighbours = context.state.listed, context.neighbourhood.neighbours
    forget_sights(context)
    for rank in range(1, min(NEIGHBOURS_ASKED, neighbours.shape[1])):
        _list_once(context, solution.nodes[neighbours[site, rank]].trip)
    for index in range(ruined):
        _list_once(context, solution.nodes[context.listed[index]].trip)
    solution.counts.work += NEIGHBOURS_ASKED // 2


@inlined
def _list_far_trips(problem: Problem, solution: Solution, context: Context, count: int) -> None:
    tips = solution.totals.tips_end - problem.sites
    start = below(context.rng, tips)
    for step in range(min(count, tips)):
        _list_once(context, solution.nodes[problem.sites + (start + step) % tips].trip)


@inlined
def _list_once(context: Context, tip: int) -> None:
    if tip >= 0 and first_sight(context, tip):
        list_trip(context, tip)


@inlined
def _try_in_trips(problem: Problem, solution: Solution, context: Context, site: int, first_listed: int) -> None:
    twin = problem.places[site].twin + 0
    for index in range(first_listed, context.state.listed):
        try_in_trip(problem, solution, context, (site, site), context.listed[index])
        if twin:
            try_in_trip(problem, solution, context, (site, twin), context.listed[index])


@kernel
def _try_alone(problem: Problem, solution: Solution, context: Context, lift: Lift, first_listed: int) -> None:
    """As a trip of its own beside each listed one, and on each further truck."""
    for index in range(first_listed, context.state.listed):
        tip = context.listed[index]
        trip = solution.trips[tip]
        try_as_trip(problem, solution, context, lift, trip.shift, solution.nodes[tip].next)
        if solution.nodes[trip.first].prev == trip.shift:
            try_as_trip(problem, solution, context, lift, trip.shift, trip.first)
    for truck in range(len(problem.trucks)):
        try_as_shift(problem, solution, context, lift, truck)


@kernel
def sort_removed(problem: Problem, solution: Solution, context: Context) -> None:
    """At random, heaviest first, farthest first or nearest first, in the shares of Christiaens and Vanden Berghe."""
    order, removed, scratch = below(context.rng, 11), solution.removed, context.scratch
    for index in range(solution.counts.removed):
        site = removed[index]
        if order < 4:
            key = uniform(context.rng)
        elif order < 8:
            key = -problem.places[site].tonnes
        else:
            key = -context.neighbourhood.haul_km[site] if order < 10 else context.neighbourhood.haul_km[site]
        slot = index
        while slot > 0 and scratch[slot - 1].key > key:
            removed[slot], scratch[slot].key = removed[slot - 1], scratch[slot - 1].key
            slot -= 1
        removed[slot], scratch[slot].key = site, key
