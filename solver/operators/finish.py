"""What follows each move: the choices that are made exactly once the order of the sites is known."""

from solver.native.jit import inlined
from solver.operators.change_station import choose_stations
from solver.operators.choose_directions import choose_directions
from solver.operators.context import Context
from solver.problem import Problem
from solver.solution.routes import Solution


@inlined
def finish_move(problem: Problem, solution: Solution, context: Context) -> None:
    if problem.stations > 1:
        choose_stations(problem, solution, context)
    if solution.has_twins:
        choose_directions(problem, solution, context)
