"""A plan under change: shifts as rings of linked nodes, with a journal so that a move can be taken back.

Nodes are numbered sites first, then tips, then depots. A shift is a ring through its depot node, and a trip is
the run of sites before a tip. A trip goes by the number of its tip, and a shift by that of its depot.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.jit import inlined, kernel
from solver.problem import Problem
from solver.records import Record, Records, at, record_type, records

NONE = -1
SPARE_NODES = 2  # a move may hold a tip or a shift that has no site yet

NODE = record_type(
    prev=np.int64,
    next=np.int64,
    place=np.int64,
    trip=np.int64,  # NONE for a depot, a site that is on no route and an unused tip
    leg_number=np.int64,  # where in Problem.legs the next three, of the leg that ends here, were read
    leg_km=np.float64,
    leg_s=np.float64,
    leg_drag_cost=np.float64,
    km_to_tip=np.float64,
    ahead_t=np.float64,  # what the trip lifts from here on
)
TRIP = record_type(
    shift=np.int64,
    first=np.int64,
    sites=np.int64,
    barred=np.bool_,  # has a place that is closed to the truck's type
    tonnes=np.float64,
    own_variance_t2=np.float64,
    shared_sd_t=np.float64,
    overload_t=np.float64,
    seconds=np.float64,
    cost=np.float64,
)
SHIFT = record_type(
    truck=np.int64,  # NONE while unused
    sites=np.int64,
    broken=np.bool_,  # breaks a rule that has no price
    clocked=np.bool_,  # its nodes' TIMES are current
    tonnes=np.float64,
    busy_s=np.float64,  # driving, lifting and tipping
    seconds=np.float64,
    overload_t=np.float64,
    overtime_s=np.float64,
    running_cost=np.float64,
)
# The earliest departure from a node and the latest arrival at it, with the break still owed and already taken.
TIMES = record_type(
    leave_owing_s=np.float64,
    leave_rested_s=np.float64,
    latest_owing_s=np.float64,
    latest_rested_s=np.float64,
    busy_ahead_s=np.float64,  # from arriving here to the shift's end
)
LEDGER = record_type(
    running_cost=np.float64,
    fixed_cost=np.float64,
    overload_t=np.float64,
    overtime_s=np.float64,
    waiting_worth=np.float64,
    waiting_price=np.float64,
    overloaded_shifts=np.int64,
    overtime_shifts=np.int64,
    broken_shifts=np.int64,
    waiting_sites=np.int64,
    trips=np.int64,
    longest_shift=np.float64,  # in times its hours: a timed shift that lasts longer is broken
    free_tip=np.int64,  # the heads of the lists of unused nodes
    free_depot=np.int64,
    tips_end=np.int64,  # no node from here on has been used
    depots_end=np.int64,
)
METER = record_type(touched=np.int64, work=np.int64)  # work counts nodes visited, which stands in for time


class Draft(NamedTuple):
    nodes: Records  # NODE
    trips: Records  # TRIP, by tip
    shifts: Records  # SHIFT, by depot
    times: Records  # TIMES, by node
    trucks_used: NDArray[np.int64]  # by type
    ledger: Record  # LEDGER
    books: Records  # the array of one that holds the ledger: compiled code copies records only between arrays
    journal: NDArray[np.int64]  # the nodes changed since the last commit
    in_journal: NDArray[np.bool_]
    meter: Record  # METER


def new_draft(problem: Problem) -> Draft:
    size, books = waiting_ring(problem) + 1, records(1, LEDGER)
    return Draft(
        nodes=records(size, NODE),
        trips=records(size, TRIP),
        shifts=records(size, SHIFT),
        times=records(size, TIMES),
        trucks_used=np.zeros(len(problem.trucks), np.int64),
        ledger=books[0],
        books=books,
        journal=np.zeros(size, np.int64),
        in_journal=np.zeros(size, np.bool_),
        meter=records(1, METER)[0],
    )


def clear(problem: Problem, draft: Draft, longest_shift: float) -> None:
    """No route, and no site in play."""
    for array in (draft.nodes, draft.shifts, draft.trucks_used, draft.books, draft.in_journal):
        array.view(np.uint8).fill(0)
    ring = waiting_ring(problem)
    draft.nodes["place"][: problem.sites] = np.arange(problem.sites)
    draft.nodes["next"] = np.arange(1, ring + 2)
    draft.nodes["trip"] = draft.nodes["leg_number"] = draft.shifts["truck"] = NONE
    draft.nodes[ring].prev = draft.nodes[ring].next = ring
    draft.ledger.free_tip = draft.ledger.tips_end = problem.sites
    draft.ledger.free_depot = draft.ledger.depots_end = first_depot(problem)
    draft.ledger.longest_shift = longest_shift
    draft.meter.touched = 0


@inlined
def first_depot(problem: Problem) -> int:
    return 2 * problem.sites + SPARE_NODES


@inlined
def waiting_ring(problem: Problem) -> int:
    """The node that heads the ring of sites for which no room was found."""
    return first_depot(problem) + problem.sites + SPARE_NODES


@inlined
def is_site(problem: Problem, node: int) -> bool:
    return node < problem.sites


@inlined
def is_depot(problem: Problem, node: int) -> bool:
    return node >= first_depot(problem)


@inlined
def shift_of(problem: Problem, draft: Draft, node: int) -> int:
    return node if is_depot(problem, node) else draft.trips[draft.nodes[node].trip].shift


@inlined
def touch(draft: Draft, node: int) -> Record:
    """The node, to be changed; for a tip or a depot this covers its trip or shift too."""
    if not at(draft.in_journal, node):
        draft.in_journal[node] = True
        draft.journal[draft.meter.touched] = node
        draft.meter.touched += 1
    return at(draft.nodes, node)


@inlined
def commit(problem: Problem, draft: Draft, kept: Draft) -> None:
    _copy_touched(problem, draft, draft, kept)


@inlined
def roll_back(problem: Problem, draft: Draft, kept: Draft) -> None:
    _copy_touched(problem, draft, kept, draft)


@kernel
def _copy_touched(problem: Problem, draft: Draft, source: Draft, target: Draft) -> None:
    for entry in range(draft.meter.touched):
        node = draft.journal[entry]
        draft.in_journal[node] = False
        target.nodes[node] = source.nodes[node]
        if is_depot(problem, node):
            target.shifts[node] = source.shifts[node]
            target.shifts[node].clocked = False  # times are worked out again rather than copied
        elif not is_site(problem, node):
            target.trips[node] = source.trips[node]
    for truck in range(len(source.trucks_used)):
        target.trucks_used[truck] = source.trucks_used[truck]
    target.books[0] = source.books[0]
    draft.meter.touched = 0
