"""Take neighbouring whole trips from the donor (after the SREX of Nagata and Kobayashi 2010)."""

from solver.native.jit import inlined, kernel
from solver.native.rng import below, kept_of
from solver.operators.context import Context
from solver.search.swarm.family import NEIGHBOURS_IN_FOCUS, Family, focus_on
from solver.search.swarm.trips import END, unlink
from solver.solution.routes import NONE

MOST_SITES = 80
REPLACED = -1  # in place of a trip's votes


@kernel
def take_trips(family: Family, context: Context, site: int) -> None:
    """First the donor's trip of this site, and then those of the sites that are pushed out."""
    own, child, wanted = family.own, family.child, 1 + below(context.rng, MOST_SITES)
    family.votes[:] = 0
    while site != NONE and wanted > 0:
        theirs = family.donor.links[site].trip
        trip = NONE if theirs == NONE else _most_alike(family, theirs)
        if trip == NONE:
            break
        wanted -= _replace(family, trip, theirs)
        site = _pushed_out(family, context)
    for site in range(len(own.links)):
        if _is_replaced(family, own.links[site].trip) != _is_replaced(family, child.links[site].trip):
            focus_on(context, site, NEIGHBOURS_IN_FOCUS)


@inlined
def _most_alike(family: Family, theirs: int) -> int:
    """Of the particle's trips that still stand, the one that shares most sites with the donor's."""
    votes, best, site = family.votes, NONE, family.donor.ends[theirs].first
    for trip in range(len(votes)):
        votes[trip] = min(votes[trip], 0)
    while site != END:
        trip = family.own.links[site].trip
        if trip != NONE and votes[trip] != REPLACED:
            votes[trip] += 1
            if best == NONE or votes[trip] > votes[best]:
                best = trip
        site = family.donor.links[site].next
    return best


@inlined
def _replace(family: Family, trip: int, theirs: int) -> int:
    """Returns the number of sites taken."""
    child, donor = family.child, family.donor
    while child.ends[trip].first != END:
        unlink(child, child.ends[trip].first)
    site, taken = donor.ends[theirs].first, 0
    while site != END:
        unlink(child, site)
        site, taken = donor.links[site].next, taken + 1
    site = donor.ends[theirs].first
    while site != END:
        child.links[site] = donor.links[site]
        child.links[site].trip, site = trip, donor.links[site].next
    child.ends[trip], family.votes[trip] = donor.ends[theirs], REPLACED
    return taken


@inlined
def _pushed_out(family: Family, context: Context) -> int:
    """Any site that has lost its trip, each as likely as the next."""
    chosen, seen = NONE, 0
    for site in range(len(family.own.links)):
        if family.child.links[site].trip == NONE and family.own.links[site].trip != NONE:
            seen += 1
            chosen = kept_of(context.rng, chosen, site, seen)
    return chosen


@inlined
def _is_replaced(family: Family, trip: int) -> bool:
    return trip != NONE and family.votes[trip] == REPLACED
