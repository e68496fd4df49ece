"""Put a removed site back: price it on each day, choose its days, and insert it on those."""

from typing import NamedTuple

from solver.calendar.fleet_cost import fleet_cost
from solver.calendar.journal import touch_day
from solver.calendar.patterns import choose_pattern
from solver.calendar.ruin import note_trip
from solver.calendar.rules import changed_lifts, lift_t
from solver.calendar.state import Calendar, Day, day_of, set_weight
from solver.native.jit import inlined, kernel
from solver.operators.finish import finish_move
from solver.operators.recreate import find_insertion, insert
from solver.solution.routes import NONE, shift_of
from solver.solution.unassigned import leave_unassigned


class Scope(NamedTuple):
    """Where to look for a site's place."""

    all_days: bool  # if not, only its own days and those of its neighbours
    far_trips: int
    shunned_day: int  # taken only if there is no other way; or NONE


@kernel
def place_site(calendar: Calendar, site: int, scope: Scope) -> None:
    rule, gaps = calendar.rules.sites[site], calendar.gaps[site]
    _open_days(calendar, site, scope.all_days)
    for number in range(len(gaps)):
        if calendar.patterns.offers[number].longest_gap > 0:
            _price_day(calendar, site, number, scope)
    calendar.move.work += choose_pattern(calendar.patterns, rule, gaps)[1]
    calendar.move.changed_lifts += changed_lifts(calendar.rules, site, gaps)
    for number in range(len(gaps)):
        if gaps[number] > 0:
            calendar.move.lifts += 1
            _insert_lift(touch_day(calendar, number), site, lift_t(rule, gaps[number]), scope.far_trips)


@inlined
def _open_days(calendar: Calendar, site: int, all_days: bool) -> None:
    """The days that it had are among them, so there is always a legal pattern."""
    neighbours, offers = calendar.first_day.context.neighbourhood.neighbours[site], calendar.patterns.offers
    near_sites = min(calendar.terms.near_sites + 1, len(neighbours))
    for number in range(len(offers)):
        rule = calendar.rules.days[site, number]
        is_open, rank = all_days or calendar.kept_gaps[site, number] > 0 or rule.was_lifted, 1
        while not is_open and rank < near_sites:
            is_open, rank = calendar.gaps[neighbours[rank], number] > 0, rank + 1
        offers[number].longest_gap = rule.longest_gap if is_open else 0
    calendar.move.work += 3 * len(offers)


@inlined
def _price_day(calendar: Calendar, site: int, number: int, scope: Scope) -> None:
    """Exact at the usual weight. Another is taken to go on the same trip."""
    day, offer, rule = day_of(calendar, number), calendar.patterns.offers[number], calendar.rules.days[site, number]
    tonnes, insertion = lift_t(calendar.rules.sites[site], rule.usual_gap), day.context.insertion
    _find_at_weight(day, site, tonnes, scope.far_trips)
    offer.room_t, offer.overload_per_t = _room_t(day, site), day.solution.prices.penalties.overload_per_t
    offer.price = insertion.price + calendar.terms.lift_price - offer.overload_per_t * max(tonnes - offer.room_t, 0.0)
    if insertion.truck != NONE:
        offer.price += fleet_cost(calendar.terms, day, insertion.truck) - fleet_cost(calendar.terms, day, NONE)
    if calendar.rules.sites[site].last_visits:  # half for a day that is given up, and half for one that is new
        offer.price += calendar.terms.change_cost * (-0.5 if rule.was_lifted else 0.5)
    if number == scope.shunned_day:
        offer.price += day.solution.prices.worth[site] / 4


@inlined
def _room_t(day: Day, site: int) -> float:
    """On the trip of the insertion that was found. No less than the site's weight, unless that has a price."""
    problem, solution, insertion = day.problem, day.solution, day.context.insertion
    tonnes = problem.places[site].tonnes
    if insertion.truck != NONE:
        room_t = problem.access[insertion.truck, site].capacity_t
    elif insertion.before != NONE:
        room_t = problem.access[solution.shifts[shift_of(problem, solution, insertion.before)].truck, site].capacity_t
        if insertion.station == NONE:
            room_t -= solution.trips[solution.nodes[insertion.before].trip].tonnes
    else:
        return tonnes
    is_paid = solution.prices.penalties.overload_per_t * (tonnes - max(room_t, 0.0)) <= solution.prices.worth[site]
    return max(room_t, 0.0) if is_paid else tonnes


@kernel
def _find_at_weight(day: Day, site: int, tonnes: float, far_trips: int) -> None:
    set_weight(day, site, tonnes)
    find_insertion(day.problem, day.solution, day.context, site, far_trips)


@inlined
def _insert_lift(day: Day, site: int, tonnes: float, far_trips: int) -> None:
    if tonnes != day.problem.places[site].tonnes:
        _find_at_weight(day, site, tonnes, far_trips)
    if day.context.insertion.before == NONE and day.context.insertion.truck == NONE:
        leave_unassigned(day.problem, day.solution, site)
    else:
        insert(day.problem, day.solution, day.context, site)
        note_trip(day, day.solution.nodes[site].trip)


@inlined
def finish_on_all_days(calendar: Calendar) -> None:
    for index in range(calendar.move.days):
        day = day_of(calendar, calendar.moved_days[index])
        finish_move(day.problem, day.solution, day.context)
