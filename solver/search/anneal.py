"""The inner loop: disturb the plan, put the pooled sites back, and keep the result or take it back."""

from math import inf, log
from typing import NamedTuple

from solver.evaluation.penalties import adapt_prices, period_is_over
from solver.native.jit import entry_point, inlined, kernel
from solver.native.records import Record
from solver.native.reference import by_reference
from solver.native.rng import roulette, uniform
from solver.operators.change_station import choose_stations
from solver.operators.context import Context, money, objective
from solver.operators.recreate import FAR_TRIPS_ASKED, recreate, sort_pool
from solver.operators.remove_strings import remove_strings
from solver.problem import Problem
from solver.search.seed_site import draw_seed
from solver.search.strategies import Odds, Strategy, disturb, note_work, update_odds
from solver.solution.routes import Solution, commit, roll_back
from solver.solution.snapshot import Snapshot, beats, lay_out, take_snapshot
from solver.solution.unassigned import is_routed

REPAIR_RATE = 0.2
WORK_PER_MOVE = 20
SNAPSHOT_SPACING = 8  # work per site between snapshots, so that they cost a large district no more than a small one


class Engine(NamedTuple):
    solution: Solution
    kept: Solution  # the solution as of the last move that was kept
    search: Context
    odds: Odds
    period: Record  # prices.PERIOD


@entry_point
def start(problem: Problem, engine: Engine, plan: Snapshot) -> None:
    """Lay the plan out in cleared solutions, and insert the sites in the pool in their order."""
    _start(by_reference(problem), by_reference(engine), by_reference(plan))


@entry_point
def anneal(problem: Problem, engine: Engine, best: Snapshot, work: int) -> int:
    """Search at the dials' temperature for this much work, and return the number of moves tried."""
    return _anneal(by_reference(problem), by_reference(engine), by_reference(best), work)


@entry_point
def freeze(problem: Problem, solution: Solution, snapshot: Snapshot) -> None:
    take_snapshot(by_reference(problem), by_reference(solution), by_reference(snapshot))


@kernel
def _start(problem: Problem, engine: Engine, plan: Snapshot) -> None:
    lay_out(problem, engine.solution, plan)
    engine.search.dials.listed = 0
    recreate(problem, engine.solution, engine.search, inf, problem.sites)
    commit(problem, engine.solution, engine.kept)


@kernel
def _anneal(problem: Problem, engine: Engine, best: Snapshot, work: int) -> int:
    solution, search, meter = engine.solution, engine.search, engine.solution.meter
    end, moves = meter.work + work, 0
    while meter.work < end:
        strategy, work_before = roulette(search.rng, engine.odds.odds), meter.work
        if _try_move(problem, solution, search, strategy):
            commit(problem, solution, engine.kept)
        else:
            roll_back(problem, solution, engine.kept)
        note_work(engine.odds, strategy, meter.work - work_before)
        moves += 1
        if beats(solution, best) and meter.work > best.score.taken_at_work + SNAPSHOT_SPACING * problem.sites:
            take_snapshot(problem, solution, best)
        if period_is_over(solution, search, engine.period):
            adapt_prices(problem, solution, search, engine.period)
            commit(problem, solution, engine.kept)
            update_odds(engine.odds)
    if beats(solution, best):
        take_snapshot(problem, solution, best)
    return moves


@inlined
def _try_move(problem: Problem, solution: Solution, search: Context, strategy: int) -> bool:
    """Whether to keep it. The allowance is drawn first, so that a hopeless move is given up early."""
    dials, totals = search.dials, solution.totals
    allowance = -dials.temperature * log(1 - uniform(search.rng))
    ceiling, money_ceiling = objective(solution, search) + allowance, money(solution, search) + allowance
    site = draw_seed(problem, solution, search)
    dials.listed = dials.pooled = 0
    solution.meter.work += WORK_PER_MOVE
    disturb(problem, solution, search, strategy if is_routed(solution, site) else Strategy.STRINGS.value, site)
    blocked = totals.broken_shifts > 0 or objective(solution, search) > ceiling
    if blocked and dials.pooled == 0 and money(solution, search) < money_ceiling and uniform(search.rng) < REPAIR_RATE:
        remove_strings(problem, solution, search, site)  # only a rule stands in the way: try to make room
    sort_pool(problem, search)
    if totals.broken_shifts > 0 or not recreate(problem, solution, search, ceiling, FAR_TRIPS_ASKED):
        return False
    if problem.stations > 1:
        choose_stations(problem, solution, search)
    return totals.broken_shifts == 0 and objective(solution, search) <= ceiling
