"""Put the pooled sites back, one by one, each where it costs least."""

from solver.jit import inlined, kernel
from solver.plus.draft import NONE, Draft, shift_of
from solver.plus.links import add_tip, open_shift, paste
from solver.plus.measure import measure_trip, mend_shift, settle_shift
from solver.plus.offers import offer_as_shift, offer_as_trip, offer_in_trip
from solver.plus.pool import leave_waiting
from solver.plus.search import Search, first_sight, forget_sights, list_trip, objective
from solver.problem import Problem
from solver.rng import below, uniform

NEIGHBOURS_ASKED = 20  # their trips are tried
NEW_TRIP_RATE = 0.05  # how often a new trip is priced although the site fits an old one
FAR_TRIPS_ASKED = 6


@kernel
def recreate(problem: Problem, draft: Draft, search: Search, ceiling: float, far_trips: int) -> bool:
    """False as soon as the objective passes the ceiling, which an insertion hardly ever undoes."""
    dials = search.dials
    pooled, dials.pooled = dials.pooled, 0
    for index in range(pooled):
        site = search.pool[index]
        find_offer(problem, draft, search, site, far_trips)
        if search.offer.before == NONE and search.offer.truck == NONE:
            leave_waiting(problem, draft, search, site)
        elif objective(draft, search) + search.offer.price > ceiling:
            return False
        else:
            accept_offer(problem, draft, search, site)
    return True


@inlined
def find_offer(problem: Problem, draft: Draft, search: Search, site: int, far_trips: int) -> None:
    """Look at the ruined and the neighbouring trips, and further only if the site fits badly there."""
    offer, dials = search.offer, search.dials
    offer.price, offer.strained, offer.before, offer.truck = search.terrain.worth[site], True, NONE, NONE
    ruined = dials.listed
    _list_near_trips(draft, search, site)
    for index in range(ruined, dials.listed):
        offer_in_trip(problem, draft, search, site, search.listed[index])
    if offer.before == NONE:
        near = dials.listed
        _list_far_trips(problem, draft, search, far_trips)
        for index in range(near, dials.listed):
            offer_in_trip(problem, draft, search, site, search.listed[index])
    if offer.strained or uniform(search.rng) < NEW_TRIP_RATE:
        _list_far_trips(problem, draft, search, 1)
        _offer_as_trip_beside(problem, draft, search, site, ruined)
        for truck in range(len(problem.trucks)):
            offer_as_shift(problem, draft, search, site, truck)
    dials.listed = ruined


@inlined
def accept_offer(problem: Problem, draft: Draft, search: Search, site: int) -> None:
    offer = search.offer
    before = offer.before if offer.truck == NONE else open_shift(problem, draft, offer.truck)
    depot = shift_of(problem, draft, before)
    paste(draft, site, site, before)
    if offer.station == NONE:
        measure_trip(problem, draft, draft.nodes[before].trip)
        settle_shift(problem, draft, depot, site)
    else:
        add_tip(draft, depot, offer.station, before)
        mend_shift(problem, draft, depot)


@inlined
def _list_near_trips(draft: Draft, search: Search, site: int) -> None:
    ruined, neighbours = search.dials.listed, search.terrain.neighbours
    forget_sights(search)
    for rank in range(1, min(NEIGHBOURS_ASKED, neighbours.shape[1])):
        _list_once(search, draft.nodes[neighbours[site, rank]].trip)
    for index in range(ruined):
        _list_once(search, draft.nodes[search.listed[index]].trip)
    draft.meter.work += NEIGHBOURS_ASKED // 2


@inlined
def _list_far_trips(problem: Problem, draft: Draft, search: Search, count: int) -> None:
    tips = draft.ledger.tips_end - problem.sites
    start = below(search.rng, tips)
    for step in range(min(count, tips)):
        _list_once(search, draft.nodes[problem.sites + (start + step) % tips].trip)


@inlined
def _list_once(search: Search, tip: int) -> None:
    if tip >= 0 and first_sight(search, tip):
        list_trip(search, tip)


@kernel
def _offer_as_trip_beside(problem: Problem, draft: Draft, search: Search, site: int, first_listed: int) -> None:
    for index in range(first_listed, search.dials.listed):
        tip = search.listed[index]
        trip = draft.trips[tip]
        offer_as_trip(problem, draft, search, site, trip.shift, draft.nodes[tip].next)
        if draft.nodes[trip.first].prev == trip.shift:
            offer_as_trip(problem, draft, search, site, trip.shift, trip.first)


@kernel
def sort_pool(problem: Problem, search: Search) -> None:
    """At random, heaviest first, farthest first or nearest first, in the shares of Christiaens and Vanden Berghe."""
    order, pool, scratch = below(search.rng, 11), search.pool, search.scratch
    for index in range(search.dials.pooled):
        site = pool[index]
        if order < 4:
            key = uniform(search.rng)
        elif order < 8:
            key = -problem.places[site].tonnes
        else:
            key = -search.terrain.haul_km[site] if order < 10 else search.terrain.haul_km[site]
        slot = index
        while slot > 0 and scratch[slot - 1].key > key:
            pool[slot], scratch[slot].key = pool[slot - 1], scratch[slot - 1].key
            slot -= 1
        pool[slot], scratch[slot].key = site, key
