"""Keep a move or take it back, by copying only the nodes that it touched to or from a second solution."""

from solver.native.jit import inlined, kernel
from solver.problem import Problem
from solver.solution.routes import Solution, forget_heads, forget_tails, is_depot, is_site
from solver.solution.trucks import count_truck


@inlined
def commit(problem: Problem, solution: Solution, kept: Solution) -> None:
    _copy_touched(problem, solution, solution, kept)


@inlined
def roll_back(problem: Problem, solution: Solution, kept: Solution) -> None:
    if solution.is_timed:
        _forget_durations(problem, solution, kept)
    _copy_touched(problem, solution, kept, solution)


@inlined
def _forget_durations(problem: Problem, solution: Solution, kept: Solution) -> None:
    """Only those that the move changed: the rest serve the next move."""
    for entry in range(solution.counts.touched):
        node = solution.journal[entry]
        now, before = solution.nodes[node], kept.nodes[node]
        if is_depot(problem, node) and solution.shifts[node].truck != kept.shifts[node].truck:
            forget_heads(solution, now.next)
            forget_tails(solution, now.prev)
        if solution.heads.known[node] and (now.prev != before.prev or now.way != before.way):
            forget_heads(solution, node)
        if solution.tails.known[node] and (now.next != before.next or now.way != before.way):
            forget_tails(solution, node)


@kernel
def _copy_touched(problem: Problem, solution: Solution, source: Solution, target: Solution) -> None:
    for entry in range(solution.counts.touched):
        node = solution.journal[entry]
        solution.in_journal[node] = False
        target.nodes[node] = source.nodes[node]
        if is_depot(problem, node):
            count_truck(problem, target, target.shifts[node].truck, -1)
            count_truck(problem, target, source.shifts[node].truck, 1)
            target.shifts[node] = source.shifts[node]
        elif not is_site(problem, node):
            target.trips[node] = source.trips[node]
    target.totals_array[0] = source.totals_array[0]
    solution.counts.touched = 0
