"""The inner loop: disturb the plan, put the removed sites back, and keep the result or take it back."""

from math import inf, log
from typing import NamedTuple

from solver.evaluation.objective import money, objective
from solver.evaluation.update import update_shift
from solver.native.jit import entry_point, inlined, kernel
from solver.native.records import Record
from solver.native.reference import by_reference
from solver.native.rng import roulette, uniform
from solver.operators.choose_directions import choose_directions
from solver.operators.context import Context
from solver.operators.eject import eject
from solver.operators.finish import finish_move
from solver.operators.recreate import FAR_TRIPS_ASKED, recreate, sort_removed
from solver.operators.remove_strings import MEAN_REMOVED, remove_strings
from solver.problem import Problem
from solver.search.first_site import draw_first_site
from solver.search.odds import Odds, note_draw, update_odds
from solver.search.penalties import adapt_penalties, period_is_over
from solver.search.penalty_schedule import limit_penalties
from solver.search.strategies import Strategy, disturb
from solver.solution.journal import commit, roll_back
from solver.solution.routes import Solution, clear, first_depot
from solver.solution.snapshot import Snapshot, beats, lay_out, take_snapshot
from solver.solution.unassigned import is_routed

REPAIR_RATE = 0.2
WORK_PER_MOVE = 20
LARGEST_GAIN = 10  # temperatures, in a strategy's contribution: a penalty that is lifted once must not outweigh all
SNAPSHOT_SPACING = 8  # work per site between snapshots, so that they cost a large plan no more than a small one


class Engine(NamedTuple):
    solution: Solution
    kept: Solution  # the solution as of the last move that was kept
    context: Context
    odds: Odds
    period: Record  # penalties.PERIOD


@entry_point
def start(problem: Problem, engine: Engine, plan: Snapshot) -> None:
    """Lay the plan out in place of the engine's, and insert the removed sites in their order."""
    _start(by_reference(problem), by_reference(engine), by_reference(plan))


@entry_point
def anneal(problem: Problem, engine: Engine, best: Snapshot, temperature: float, progress: float, work: int) -> int:
    """Search for this much work, at that point of a run. Returns the number of moves tried."""
    engine.context.state.temperature = temperature
    if engine.solution.prices.penalties.adapt:
        limit_penalties(engine.solution.prices.penalties, progress)
    return _anneal(by_reference(problem), by_reference(engine), by_reference(best), work)


@entry_point
def freeze(problem: Problem, solution: Solution, snapshot: Snapshot) -> None:
    take_snapshot(by_reference(problem), by_reference(solution), by_reference(snapshot))


@kernel
def _start(problem: Problem, engine: Engine, plan: Snapshot) -> None:
    solution = engine.solution
    clear(problem, solution)
    clear(problem, engine.kept)
    lay_out(problem, solution, plan)
    for depot in range(first_depot(problem), solution.totals.depots_end):
        update_shift(problem, solution, depot)
    if solution.has_twins:
        choose_directions(problem, solution, engine.context)
    for depot in range(first_depot(problem), solution.totals.depots_end):
        if solution.shifts[depot].broken or not solution.prices.penalties.adapt:
            eject(problem, solution, engine.context, depot)
    engine.context.state.listed = 0
    recreate(problem, solution, engine.context, inf, problem.sites)
    commit(problem, solution, engine.kept)


@kernel
def _anneal(problem: Problem, engine: Engine, best: Snapshot, work: int) -> int:
    solution, context, counts = engine.solution, engine.context, engine.solution.counts
    end, moves = counts.work + work, 0
    while counts.work < end and context.state.members > 0:
        strategy, work_before = roulette(context.rng, engine.odds.odds), counts.work
        before, gain = objective(solution), 0.0
        if _try_move(problem, solution, context, strategy, before):
            gain = max(before - objective(solution), 0.0)
            commit(problem, solution, engine.kept)
        else:
            roll_back(problem, solution, engine.kept)
        note_draw(engine.odds, strategy, counts.work - work_before, min(gain, LARGEST_GAIN * context.state.temperature))
        moves += 1
        is_due = counts.work > best.score.taken_at_work + SNAPSHOT_SPACING * problem.sites
        if is_due and beats(problem, solution, best):
            take_snapshot(problem, solution, best)
        if period_is_over(solution, engine.period, context.state.members):
            adapt_penalties(problem, solution, engine.period)
            commit(problem, solution, engine.kept)
            update_odds(engine.odds)
    if beats(problem, solution, best):
        take_snapshot(problem, solution, best)
    return moves


@inlined
def _try_move(problem: Problem, solution: Solution, context: Context, strategy: int, before: float) -> bool:
    """Whether to keep it, with the objective `before` it. The allowance is drawn first, to give up early."""
    totals, counts = solution.totals, solution.counts
    allowance = -context.state.temperature * log(1 - uniform(context.rng))
    ceiling, money_ceiling = before + allowance, money(solution) + allowance
    site = draw_first_site(problem, solution, context)
    context.state.listed = counts.removed = 0
    counts.work += WORK_PER_MOVE
    strategy = strategy if is_routed(solution, site) else Strategy.STRINGS.value
    disturb(problem, solution, context, strategy, site, allowance)
    if counts.touched == 0:
        return False
    blocked = totals.broken_shifts > 0 or objective(solution) > ceiling
    if blocked and counts.removed == 0 and money(solution) < money_ceiling and uniform(context.rng) < REPAIR_RATE:
        remove_strings(problem, solution, context, site, MEAN_REMOVED)  # only a rule is in the way: make room
    sort_removed(problem, solution, context)
    if totals.broken_shifts > 0 or not recreate(problem, solution, context, ceiling, FAR_TRIPS_ASKED):
        return False
    finish_move(problem, solution, context)
    return totals.broken_shifts == 0 and objective(solution) <= ceiling
