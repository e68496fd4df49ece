"""Take near sites off all their days: strings of them, each from a trip of some day."""

from solver.calendar.journal import touch_day
from solver.calendar.rules import changed_lifts
from solver.calendar.state import Calendar, Day, day_of
from solver.evaluation.update import update_trip
from solver.native.jit import inlined, kernel
from solver.native.rng import below, uniform
from solver.operators.context import list_trip
from solver.solution.routes import NONE, is_site
from solver.solution.unassigned import is_routed, remove


@kernel
def choose_strings(calendar: Calendar, seed: int) -> int:
    """List the sites to remove. Returns the day of the first string."""
    rng, neighbours, first_day = calendar.rng, calendar.first_day.context.neighbourhood.neighbours, NONE
    wanted = 1 + below(rng, calendar.terms.most_removed)
    longest = 1 + below(rng, calendar.terms.longest_string)
    for rank in range(neighbours.shape[1]):
        site, left = neighbours[seed, rank], wanted - calendar.move.removed
        if left <= 0:
            break
        if calendar.removed_at[site] != calendar.move.stamp:
            number = _some_day_of(calendar, site)
            _list_string(calendar, day_of(calendar, number), site, min(1 + below(rng, longest), left))
            first_day = number if first_day == NONE else first_day
    return first_day


@inlined
def _some_day_of(calendar: Calendar, site: int) -> int:
    number = below(calendar.rng, len(calendar.days))
    while calendar.gaps[site, number] == 0:
        number = (number + 1) % len(calendar.days)
    return number


@inlined
def _list_string(calendar: Calendar, day: Day, site: int, length: int) -> None:
    nodes, first, last = day.solution.nodes, site, site
    list_site(calendar, site)
    for _ in range(length - 1 if is_routed(day.solution, site) else 0):
        room_ahead, room_behind = is_site(day.problem, nodes[last].next), is_site(day.problem, nodes[first].prev)
        if room_ahead and (not room_behind or uniform(calendar.rng) < 0.5):
            last = nodes[last].next
            list_site(calendar, last)
        elif room_behind:
            first = nodes[first].prev
            list_site(calendar, first)


@inlined
def list_site(calendar: Calendar, site: int) -> None:
    move = calendar.move
    if calendar.removed_at[site] != move.stamp:
        calendar.removed_at[site], calendar.removed[move.removed].site = move.stamp, site
        move.removed += 1


@kernel
def remove_listed(calendar: Calendar) -> None:
    for index in range(calendar.move.removed):
        site = calendar.removed[index].site
        calendar.move.changed_lifts -= changed_lifts(calendar.rules, site, calendar.gaps[site])
        for number in range(len(calendar.days)):
            calendar.kept_gaps[site, number] = calendar.gaps[site, number]
            if calendar.gaps[site, number] > 0:
                calendar.gaps[site, number] = 0
                calendar.move.lifts -= 1
                _remove_lift(touch_day(calendar, number), site)


@inlined
def _remove_lift(day: Day, site: int) -> None:
    tip, following = day.solution.nodes[site].trip, day.solution.nodes[site].next
    remove(day.solution, site)
    day.solution.counts.removed = 0  # the calendar has its own list
    if tip >= 0:
        note_trip(day, tip)
        update_trip(day.problem, day.solution, tip, following)


@inlined
def note_trip(day: Day, tip: int) -> None:
    """As one that the move has changed, and that is worth a look for its other sites."""
    for index in range(day.context.state.listed):
        if day.context.listed[index] == tip:
            return
    list_trip(day.context, tip)


@kernel
def sort_listed(calendar: Calendar) -> None:
    """At random, those that fill fastest first, those with the most lifts first, or farthest first."""
    order, removed = below(calendar.rng, 10), calendar.removed
    for index in range(calendar.move.removed):
        site, key = removed[index].site, uniform(calendar.rng)
        if order >= 8:
            key = -calendar.first_day.context.neighbourhood.haul_km[site]
        elif order >= 6:
            key -= calendar.rules.sites[site].fewest_visits
        elif order >= 4:
            key = -calendar.rules.sites[site].fill_t
        slot = index
        while slot > 0 and removed[slot - 1].key > key:
            removed[slot].site, removed[slot].key = removed[slot - 1].site, removed[slot - 1].key
            slot -= 1
        removed[slot].site, removed[slot].key = site, key
