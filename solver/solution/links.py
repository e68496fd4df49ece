"""Rewire a solution's rings. Nothing here prices the result; `measure` does."""

from solver.native.jit import inlined, kernel
from solver.problem import Problem
from solver.solution.routes import NONE, Solution, touch


@inlined
def link(solution: Solution, origin: int, destination: int) -> None:
    touch(solution, origin).next = destination
    touch(solution, destination).prev = origin


@inlined
def cut(solution: Solution, first: int, last: int) -> None:
    """Take a run of nodes out of its ring. The run stays linked within."""
    link(solution, solution.nodes[first].prev, solution.nodes[last].next)


@inlined
def paste(solution: Solution, first: int, last: int, before: int) -> None:
    link(solution, solution.nodes[before].prev, first)
    link(solution, last, before)


@inlined
def reverse(solution: Solution, first: int, last: int) -> None:
    start, end = solution.nodes[first].prev, solution.nodes[last].next
    node = first
    while node != end:
        stop = touch(solution, node)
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
def add_tip(solution: Solution, shift: int, station: int, before: int) -> int:
    totals = solution.totals
    tip = totals.free_tip
    node = touch(solution, tip)
    totals.free_tip, totals.tips_end = node.next, max(totals.tips_end, tip + 1)
    totals.trips += 1
    node.place, node.trip = station, tip
    solution.trips[tip].shift = shift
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
def open_shift(problem: Problem, solution: Solution, truck: int) -> int:
    totals = solution.totals
    depot = totals.free_depot
    totals.free_depot, totals.depots_end = solution.nodes[depot].next, max(totals.depots_end, depot + 1)
    link(solution, depot, depot)
    assign_truck(problem, solution, depot, truck)
    return depot


@inlined
def close_shift(problem: Problem, solution: Solution, depot: int) -> None:
    assign_truck(problem, solution, depot, NONE)
    solution.nodes[depot].next = solution.totals.free_depot
    solution.totals.free_depot = depot


@inlined
def assign_truck(problem: Problem, solution: Solution, depot: int, truck: int) -> None:
    node, shift = touch(solution, depot), solution.shifts[depot]
    if shift.truck != NONE:
        solution.trucks_used[shift.truck] -= 1
        solution.totals.fixed_cost -= problem.trucks[shift.truck].fixed_cost
    if truck != NONE:
        solution.trucks_used[truck] += 1
        solution.totals.fixed_cost += problem.trucks[truck].fixed_cost
        node.place = problem.trucks[truck].depot
    shift.truck, shift.clocked = truck, False
