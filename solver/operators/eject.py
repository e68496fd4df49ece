"""Make a given shift valid: place its tips anew, and then remove sites from its end for as long as it takes."""

from solver.evaluation.update import update_shift, update_trip
from solver.native.jit import inlined, kernel
from solver.native.records import Record
from solver.operators.context import Context
from solver.operators.split import place_tips
from solver.operators.tipping_options import tipping_in
from solver.problem import Problem
from solver.solution.links import set_tipping
from solver.solution.routes import NONE, Solution
from solver.solution.tipping import Tipping
from solver.solution.unassigned import remove


@kernel
def eject(problem: Problem, solution: Solution, context: Context, depot: int) -> None:
    """It stays invalid only if its fixed stops are."""
    shift = solution.shifts[depot]
    if _is_invalid(shift) and not solution.fixed[solution.nodes[depot].next]:
        place_tips(problem, solution, context, depot)
    while _is_invalid(shift):
        tip = solution.nodes[depot].prev
        site = solution.nodes[tip].prev
        if solution.fixed[site]:
            _try_other_stations(problem, solution, context, depot)
            return
        remove(solution, site)
        update_trip(problem, solution, tip, tip)


@inlined
def _try_other_stations(problem: Problem, solution: Solution, context: Context, depot: int) -> None:
    """For a last tip that follows a fixed site."""
    for station in range(problem.sites, problem.sites + problem.stations):
        _try_tipping(problem, solution, depot, Tipping(station, 0))
    for option in context.neighbourhood.tippings[problem.trucks[solution.shifts[depot].truck].type]:
        if option.then:
            _try_tipping(problem, solution, depot, tipping_in(option))


@inlined
def _try_tipping(problem: Problem, solution: Solution, depot: int, tipping: Tipping) -> None:
    tip = solution.nodes[depot].prev
    if _is_invalid(solution.shifts[depot]) and not solution.fixed[tip]:
        set_tipping(solution, tip, tipping)
        update_shift(problem, solution, depot)


@inlined
def _is_invalid(shift: Record) -> bool:
    return shift.truck != NONE and (shift.broken or shift.overload_t > 0 or shift.overrun_s > 0)
