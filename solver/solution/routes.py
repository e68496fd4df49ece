"""A plan under change: shifts as rings of linked nodes, with a journal so that a move can be taken back.

Nodes are numbered sites first, then tips, then depots. A shift is a ring through its depot node, and a trip is
the run of sites before a tip. A trip goes by the number of its tip, and a shift by that of its depot.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.native.jit import inlined, kernel
from solver.native.records import Record, Records, at, record_type, records
from solver.problem import Problem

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
TOTALS = record_type(
    running_cost=np.float64,
    fixed_cost=np.float64,
    overload_t=np.float64,
    overtime_s=np.float64,
    unassigned_worth=np.float64,
    unassigned_price=np.float64,
    overloaded_shifts=np.int64,
    overtime_shifts=np.int64,
    broken_shifts=np.int64,
    unassigned_sites=np.int64,
    trips=np.int64,
    longest_shift=np.float64,  # in times its hours: a timed shift that lasts longer is broken
    free_tip=np.int64,  # the heads of the lists of unused nodes
    free_depot=np.int64,
    tips_end=np.int64,  # no node from here on has been used
    depots_end=np.int64,
)
METER = record_type(touched=np.int64, work=np.int64)  # work counts nodes visited, which stands in for time


class Solution(NamedTuple):
    nodes: Records  # NODE
    trips: Records  # TRIP, by tip
    shifts: Records  # SHIFT, by depot
    times: Records  # TIMES, by node
    trucks_used: NDArray[np.int64]  # by type
    totals: Record  # TOTALS
    books: Records  # the array of one that holds the totals: compiled code copies records only between arrays
    journal: NDArray[np.int64]  # the nodes changed since the last commit
    in_journal: NDArray[np.bool_]
    meter: Record  # METER


def new_solution(problem: Problem) -> Solution:
    size, books = unassigned_ring(problem) + 1, records(1, TOTALS)
    return Solution(
        nodes=records(size, NODE),
        trips=records(size, TRIP),
        shifts=records(size, SHIFT),
        times=records(size, TIMES),
        trucks_used=np.zeros(len(problem.trucks), np.int64),
        totals=books[0],
        books=books,
        journal=np.zeros(size, np.int64),
        in_journal=np.zeros(size, np.bool_),
        meter=records(1, METER)[0],
    )


def clear(problem: Problem, solution: Solution, longest_shift: float) -> None:
    """No route, and no site in play."""
    for array in (solution.nodes, solution.shifts, solution.trucks_used, solution.books, solution.in_journal):
        array.view(np.uint8).fill(0)
    ring = unassigned_ring(problem)
    solution.nodes["place"][: problem.sites] = np.arange(problem.sites)
    solution.nodes["next"] = np.arange(1, ring + 2)
    solution.nodes["trip"] = solution.nodes["leg_number"] = solution.shifts["truck"] = NONE
    solution.nodes[ring].prev = solution.nodes[ring].next = ring
    solution.totals.free_tip = solution.totals.tips_end = problem.sites
    solution.totals.free_depot = solution.totals.depots_end = first_depot(problem)
    solution.totals.longest_shift = longest_shift
    solution.meter.touched = 0


@inlined
def first_depot(problem: Problem) -> int:
    return 2 * problem.sites + SPARE_NODES


@inlined
def unassigned_ring(problem: Problem) -> int:
    """The node that heads the ring of sites for which no room was found."""
    return first_depot(problem) + problem.sites + SPARE_NODES


@inlined
def is_site(problem: Problem, node: int) -> bool:
    return node < problem.sites


@inlined
def is_depot(problem: Problem, node: int) -> bool:
    return node >= first_depot(problem)


@inlined
def shift_of(problem: Problem, solution: Solution, node: int) -> int:
    return node if is_depot(problem, node) else solution.trips[solution.nodes[node].trip].shift


@inlined
def touch(solution: Solution, node: int) -> Record:
    """The node, to be changed; for a tip or a depot this covers its trip or shift too."""
    if not at(solution.in_journal, node):
        solution.in_journal[node] = True
        solution.journal[solution.meter.touched] = node
        solution.meter.touched += 1
    return at(solution.nodes, node)


@inlined
def commit(problem: Problem, solution: Solution, kept: Solution) -> None:
    _copy_touched(problem, solution, solution, kept)


@inlined
def roll_back(problem: Problem, solution: Solution, kept: Solution) -> None:
    _copy_touched(problem, solution, kept, solution)


@kernel
def _copy_touched(problem: Problem, solution: Solution, source: Solution, target: Solution) -> None:
    for entry in range(solution.meter.touched):
        node = solution.journal[entry]
        solution.in_journal[node] = False
        target.nodes[node] = source.nodes[node]
        if is_depot(problem, node):
            target.shifts[node] = source.shifts[node]
            target.shifts[node].clocked = False  # times are worked out again rather than copied
        elif not is_site(problem, node):
            target.trips[node] = source.trips[node]
    for truck in range(len(source.trucks_used)):
        target.trucks_used[truck] = source.trucks_used[truck]
    target.books[0] = source.books[0]
    solution.meter.touched = 0
