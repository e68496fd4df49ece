"""Rewire a draft's rings. Nothing here prices the result; `measure` does."""

from solver.jit import inlined, kernel
from solver.plus.draft import NONE, Draft, touch
from solver.problem import Problem


@inlined
def link(draft: Draft, origin: int, destination: int) -> None:
    touch(draft, origin).next = destination
    touch(draft, destination).prev = origin


@inlined
def cut(draft: Draft, first: int, last: int) -> None:
    """Take a run of nodes out of its ring. The run stays linked within."""
    link(draft, draft.nodes[first].prev, draft.nodes[last].next)


@inlined
def paste(draft: Draft, first: int, last: int, before: int) -> None:
    link(draft, draft.nodes[before].prev, first)
    link(draft, last, before)


@inlined
def reverse(draft: Draft, first: int, last: int) -> None:
    start, end = draft.nodes[first].prev, draft.nodes[last].next
    node = first
    while node != end:
        stop = touch(draft, node)
        node = stop.next
        stop.prev, stop.next = stop.next, stop.prev
    link(draft, start, last)
    link(draft, first, end)


@kernel
def swap_tails(draft: Draft, one: int, one_end: int, other: int, other_end: int) -> None:
    """Exchange the nodes from `one` up to `one_end` with those from `other` up to `other_end`; the ends stay."""
    one_last, other_last = draft.nodes[one_end].prev, draft.nodes[other_end].prev
    if one != one_end:
        cut(draft, one, one_last)
    if other != other_end:
        cut(draft, other, other_last)
        paste(draft, other, other_last, one_end)
    if one != one_end:
        paste(draft, one, one_last, other_end)


@inlined
def add_tip(draft: Draft, shift: int, station: int, before: int) -> int:
    ledger = draft.ledger
    tip = ledger.free_tip
    node = touch(draft, tip)
    ledger.free_tip, ledger.tips_end = node.next, max(ledger.tips_end, tip + 1)
    ledger.trips += 1
    node.place, node.trip = station, tip
    draft.trips[tip].shift = shift
    paste(draft, tip, tip, before)
    return tip


@inlined
def drop_tip(draft: Draft, tip: int) -> None:
    cut(draft, tip, tip)
    node = touch(draft, tip)
    node.trip, node.next = NONE, draft.ledger.free_tip
    draft.ledger.free_tip = tip
    draft.ledger.trips -= 1


@inlined
def open_shift(problem: Problem, draft: Draft, truck: int) -> int:
    ledger = draft.ledger
    depot = ledger.free_depot
    ledger.free_depot, ledger.depots_end = draft.nodes[depot].next, max(ledger.depots_end, depot + 1)
    link(draft, depot, depot)
    assign_truck(problem, draft, depot, truck)
    return depot


@inlined
def close_shift(problem: Problem, draft: Draft, depot: int) -> None:
    assign_truck(problem, draft, depot, NONE)
    draft.nodes[depot].next = draft.ledger.free_depot
    draft.ledger.free_depot = depot


@inlined
def assign_truck(problem: Problem, draft: Draft, depot: int, truck: int) -> None:
    node, shift = touch(draft, depot), draft.shifts[depot]
    if shift.truck != NONE:
        draft.trucks_used[shift.truck] -= 1
        draft.ledger.fixed_cost -= problem.trucks[shift.truck].fixed_cost
    if truck != NONE:
        draft.trucks_used[truck] += 1
        draft.ledger.fixed_cost += problem.trucks[truck].fixed_cost
        node.place = problem.trucks[truck].depot
    shift.truck, shift.clocked = truck, False
