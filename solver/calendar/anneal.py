"""The inner loop: take near sites off all their days, give them days anew, and keep the result or take it back."""

from math import inf, log

import numpy as np
from numpy.typing import NDArray

from solver.calendar.best import keep_if_best
from solver.calendar.journal import added_cost, begin_move, end_move
from solver.calendar.penalties import adapt_penalties
from solver.calendar.recreate import Scope, finish_on_all_days, place_site
from solver.calendar.ruin import choose_strings, list_site, remove_listed, sort_listed
from solver.calendar.state import Calendar, day_of, work_done
from solver.native.jit import entry_point, inlined, kernel
from solver.native.reference import by_reference
from solver.native.rng import below, uniform
from solver.operators.recreate import FAR_TRIPS_ASKED
from solver.solution.routes import NONE

WORK_PER_MOVE = 30

Sites = NDArray[np.int64]


@entry_point
def anneal(calendar: Calendar, sites: Sites, at_once: int, work: int) -> int:
    """Give these sites days anew, so many at once, and then search for this much work.

    Returns the sites that kept their days because new ones would have left more lifts unassigned, or changed too
    many. One entry point does both, since a second would take as long again to compile.
    """
    return _anneal(by_reference(calendar), sites, at_once, work)


@kernel
def _anneal(calendar: Calendar, sites: Sites, at_once: int, work: int) -> int:
    refused = 0
    for number in range(len(calendar.days)):
        day_of(calendar, number).context.state.listed = 0
    for first in range(0, len(sites), at_once):
        batch = sites[first : first + at_once]
        refused += 0 if _relocate(calendar, batch) else len(batch)
    now = work_done(calendar)
    end = now + work
    keep_if_best(calendar, now)
    while now < end:
        keep = _try_move(calendar)
        end_move(calendar, keep)
        now = work_done(calendar)
        if keep and now > calendar.best.taken_at_work + calendar.gaps.size:
            keep_if_best(calendar, now)
        if calendar.terms.penalty_step > 0:
            adapt_penalties(calendar)
    keep_if_best(calendar, now)
    _list_members(calendar)
    return refused


@inlined
def _try_move(calendar: Calendar) -> bool:
    """Whether to keep it. The allowance is drawn first, so that a hopeless move is given up early."""
    move, terms, rng = calendar.move, calendar.terms, calendar.rng
    begin_move(calendar)
    allowance = -terms.temperature * log(1 - uniform(rng))
    move.sweep = (move.sweep + 1) % len(calendar.gaps)  # the next on the map, whose legs are still in the cache
    move.work += WORK_PER_MOVE + len(calendar.days)
    first_day = choose_strings(calendar, move.sweep)
    remove_listed(calendar)
    sort_listed(calendar)
    leaving = 1 + below(rng, move.removed) if uniform(rng) < terms.leave_rate else 0
    all_days, still_to_pay = uniform(rng) < terms.all_days_rate, 0.0
    for index in range(move.removed):
        still_to_pay += _least_cost(calendar, calendar.removed[index].site)
    for index in range(move.removed):
        if added_cost(calendar) + still_to_pay > allowance:
            return False
        site = calendar.removed[index].site
        place_site(calendar, site, Scope(all_days, FAR_TRIPS_ASKED, first_day if index < leaving else NONE))
        still_to_pay -= _least_cost(calendar, site)
    finish_on_all_days(calendar)
    return added_cost(calendar) <= allowance


@inlined
def _least_cost(calendar: Calendar, site: int) -> float:
    return calendar.rules.sites[site].fewest_visits * (calendar.least_cost[site] + calendar.terms.lift_price)


@inlined
def _relocate(calendar: Calendar, sites: Sites) -> bool:
    """Whatever the routes cost, and with a look at every trip. Sites that had no days are never refused."""
    unassigned_sites = _unassigned_sites(calendar)
    begin_move(calendar)
    for site in sites:
        list_site(calendar, site)
    remove_listed(calendar)
    had_days = calendar.move.days > 0
    if added_cost(calendar) == inf:
        end_move(calendar, False)
        return False
    for site in sites:
        place_site(calendar, site, Scope(True, len(calendar.gaps), NONE))
    is_worth_it = calendar.terms.change_cost * calendar.move.changed_lifts <= calendar.terms.largest_change_cost
    keep = not had_days or (is_worth_it and _unassigned_sites(calendar) <= unassigned_sites)
    end_move(calendar, keep)
    return keep


@inlined
def _unassigned_sites(calendar: Calendar) -> int:
    sites = 0
    for number in range(len(calendar.days)):
        sites += day_of(calendar, number).solution.totals.unassigned_sites
    return sites


@inlined
def _list_members(calendar: Calendar) -> None:
    """For the moves within a day."""
    for number in range(len(calendar.days)):
        context = day_of(calendar, number).context
        context.state.members = 0
        for site in range(len(calendar.gaps)):
            if calendar.gaps[site, number] > 0:
                context.members[context.state.members] = site
                context.state.members += 1
