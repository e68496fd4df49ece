"""Take a few legs from the donor (after the edge assembly crossover of Nagata and Bräysy 2009).

A cycle of legs that are in turn only the particle's and only the donor's can be switched, and each site keeps two
legs. All stations and depots count as one place, END, and legs have no direction.
"""

from solver.native.jit import inlined, kernel
from solver.native.rng import below, kept_of
from solver.operators.context import Context
from solver.search.swarm.family import NEIGHBOURS_IN_FOCUS, Family, focus_on
from solver.search.swarm.trips import END, Trips
from solver.solution.routes import NONE

OWN, DONOR = 0, 1
MOST_CYCLES = 2


@kernel
def take_legs(family: Family, context: Context, site: int, trips: int) -> None:
    """Sites that end up in a loop of their own are on no trip."""
    _list_unshared(family)
    for _ in range(1 + below(context.rng, MOST_CYCLES)):
        first, last = _find_cycle(family, context, site)
        _switch(family, context, first, last)
        site = family.path[first + below(context.rng, last - first + 1)]
    _retrace(family, trips)


@inlined
def _list_unshared(family: Family) -> None:
    for site in range(len(family.own.links)):
        ours, theirs = family.unshared[OWN, site], family.unshared[DONOR, site]
        ours[0], ours[1] = family.own.links[site].prev, family.own.links[site].next
        theirs[0], theirs[1] = family.donor.links[site].prev, family.donor.links[site].next
        for one in range(2):
            for other in range(2):
                if ours[one] == theirs[other]:
                    ours[one] = theirs[other] = NONE


@inlined
def _find_cycle(family: Family, context: Context, site: int) -> tuple[int, int]:
    """Walk until the path meets itself. Returns where in it the cycle starts and ends; the same at a dead end."""
    path, first, last = family.path, NONE, 0
    path[0] = site
    while first == NONE:
        following = _draw_leg(family, context, last % 2, path[last])
        if following == NONE:
            first = last
        else:
            _relist(family, last % 2, path[last], following, False)
            last += 1
            path[last] = following
            first = _earlier_visit(family, last)
    for step in range(first):
        _relist(family, step % 2, path[step], path[step + 1], True)
    return first, last


@inlined
def _earlier_visit(family: Family, last: int) -> int:
    for step in range(last - 2, -1, -2):
        if family.path[step] == family.path[last]:
            return step
    return NONE


@inlined
def _draw_leg(family: Family, context: Context, parent: int, origin: int) -> int:
    """The other end of one of this parent's unshared legs, or NONE."""
    unshared = family.unshared[parent]
    if origin != END:
        side = below(context.rng, 2)
        return unshared[origin, side] if unshared[origin, side] != NONE else unshared[origin, 1 - side]
    chosen, seen = NONE, 0
    for site in range(len(unshared)):
        if unshared[site, 0] == END or unshared[site, 1] == END:
            seen += 1
            chosen = kept_of(context.rng, chosen, site, seen)
    return chosen


@inlined
def _relist(family: Family, parent: int, one: int, other: int, is_free: bool) -> None:
    """Take a leg off the parent's list, or put it back."""
    for site, end in ((one, other), (other, one)):
        if site != END:
            ends, (old, new) = family.unshared[parent, site], (NONE, end) if is_free else (end, NONE)
            ends[0 if ends[0] == old else 1] = new


@inlined
def _switch(family: Family, context: Context, first: int, last: int) -> None:
    """The particle's legs go first, to make room for the donor's."""
    for parent in (OWN + 0, DONOR + 0):
        for step in range(first + (first + parent) % 2, last, 2):
            one, other = family.path[step], family.path[step + 1]
            for site, end in ((one, other), (other, one)):
                if site != END:
                    _relink(family.child, site, end if parent == OWN else NONE, NONE if parent == OWN else end)
                    focus_on(context, site, NEIGHBOURS_IN_FOCUS)


@inlined
def _relink(child: Trips, site: int, old: int, new: int) -> None:
    links = child.links[site]
    if links.prev == old:
        links.prev = new
    else:
        links.next = new


@inlined
def _retrace(family: Family, trips: int) -> None:
    """Give the legs a direction again. A trip keeps its first site if it can, or else its last."""
    child, own = family.child, family.own
    for links in child.links:
        links.trip = NONE
    for trip in range(trips):
        child.ends[trip].first = END
        if _is_free_end(child, own.ends[trip].first):
            _trace(child, own.ends[trip].first, trip)
    for trip in range(trips):
        if child.ends[trip].first == END and _is_free_end(child, own.ends[trip].last):
            _trace(child, own.ends[trip].last, trip)
            _trace(child, child.ends[trip].last, trip)
    site = 0
    for trip in range(trips):
        while child.ends[trip].first == END and site < len(child.links):
            if _is_free_end(child, site):
                _trace(child, site, trip)
            site += 1


@inlined
def _is_free_end(child: Trips, site: int) -> bool:
    links = child.links[site]
    return links.trip == NONE and (links.prev == END or links.next == END)


@kernel
def _trace(child: Trips, site: int, trip: int) -> None:
    """Make a trip of the sites from this end to the other."""
    child.ends[trip].first, last = site, END
    while site != END:
        links = child.links[site]
        following = links.next if links.prev == last else links.prev
        links.trip, links.prev, links.next = trip, last, following
        site, last = following, site
    child.ends[trip].last = last
