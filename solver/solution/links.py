"""Rewire a solution's rings. Nothing here prices the result; evaluation.update does."""

from solver.native.jit import inlined, kernel
from solver.problem import Problem
from solver.solution.routes import NONE, Solution, forget_heads, forget_tails, other_way, touch
from solver.solution.tipping import Tipping


@inlined
def link(solution: Solution, origin: int, destination: int) -> None:
    forget_tails(solution, origin)
    forget_heads(solution, destination)
    touch(solution, origin).next = destination
    touch(solution, destination).prev = origin


@inlined
def cut(solution: Solution, first: int, last: int) -> None:
    """Take a run of nodes out of its ring. The run stays linked within."""
    forget_heads(solution, first)
    forget_tails(solution, last)
    link(solution, solution.nodes[first].prev, solution.nodes[last].next)


@inlined
def paste(solution: Solution, first: int, last: int, before: int) -> None:
    link(solution, solution.nodes[before].prev, first)
    link(solution, last, before)


@inlined
def reverse(problem: Problem, solution: Solution, first: int, last: int) -> None:
    """A run of sites, and each stretch in it that may be driven either way."""
    start, end = solution.nodes[first].prev, solution.nodes[last].next
    forget_heads(solution, first)
    forget_tails(solution, last)
    node = first
    while node != end:
        stop = touch(solution, node)
        if solution.has_twins:
            stop.way = other_way(problem, node, stop.way)
        node = stop.next
        stop.prev, stop.next = stop.next, stop.prev
    link(solution, start, last)
    link(solution, first, end)


@kernel
def swap_tails(solution: Solution, one: int, one_end: int, other: int, other_end: int) -> None:
    """Exchange the nodes from `one` up to `one_end` with those from `other` up to `other_end`; the ends stay."""
    one_last, other_last = solution.nodes[one_end].prev, solution.nodes[other_end].prev
    if one != one_end:
        cut(solution, one, one_last)
    if other != other_end:
        cut(solution, other, other_last)
        paste(solution, other, other_last, one_end)
    if one != one_end:
        paste(solution, one, one_last, other_end)


@inlined
def add_tip(solution: Solution, shift: int, tipping: Tipping, before: int) -> int:
    totals = solution.totals
    tip = totals.free_tip
    node = touch(solution, tip)
    totals.free_tip, totals.tips_end = node.next, max(totals.tips_end, tip + 1)
    totals.trips += 1
    node.way, node.trip = tipping.station, tip
    solution.trips[tip].shift, solution.trips[tip].then = shift, tipping.then
    paste(solution, tip, tip, before)
    return tip


@inlined
def drop_tip(solution: Solution, tip: int) -> None:
    cut(solution, tip, tip)
    node = touch(solution, tip)
    node.trip, node.next = NONE, solution.totals.free_tip
    solution.totals.free_tip = tip
    solution.totals.trips -= 1


@inlined
def set_way(solution: Solution, node: int, way: int) -> None:
    forget_heads(solution, node)
    forget_tails(solution, node)
    touch(solution, node).way = way


@inlined
def set_tipping(solution: Solution, tip: int, tipping: Tipping) -> None:
    set_way(solution, tip, tipping.station)
    solution.trips[tip].then = tipping.then
