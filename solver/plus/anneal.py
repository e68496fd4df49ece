"""The inner loop: disturb the plan, put the pooled sites back, and keep the result or take it back."""

from math import inf, log
from typing import NamedTuple

from solver.jit import entry_point, inlined, kernel
from solver.plus.draft import Draft, commit, roll_back
from solver.plus.moves.strings import remove_strings
from solver.plus.pool import is_routed
from solver.plus.prices import adapt_prices, period_is_over
from solver.plus.recreate import FAR_TRIPS_ASKED, recreate, sort_pool
from solver.plus.reference import by_reference
from solver.plus.search import Search, money, objective
from solver.plus.seeds import draw_seed
from solver.plus.snapshot import Snapshot, beats, lay_out, take_snapshot
from solver.plus.stations import choose_stations
from solver.plus.strategies import Rota, Strategy, disturb, note_work, update_odds
from solver.problem import Problem
from solver.records import Record
from solver.rng import roulette, uniform

REPAIR_RATE = 0.2
WORK_PER_MOVE = 20
SNAPSHOT_SPACING = 8  # work per site between snapshots, so that they cost a large district no more than a small one


class Engine(NamedTuple):
    draft: Draft
    kept: Draft  # the draft as of the last move that was kept
    search: Search
    rota: Rota
    period: Record  # prices.PERIOD


@entry_point
def start(problem: Problem, engine: Engine, plan: Snapshot) -> None:
    """Lay the plan out in cleared drafts, and insert the sites in the pool in their order."""
    _start(by_reference(problem), by_reference(engine), by_reference(plan))


@entry_point
def anneal(problem: Problem, engine: Engine, best: Snapshot, work: int) -> int:
    """Search at the dials' temperature for this much work, and return the number of moves tried."""
    return _anneal(by_reference(problem), by_reference(engine), by_reference(best), work)


@entry_point
def freeze(problem: Problem, draft: Draft, snapshot: Snapshot) -> None:
    take_snapshot(by_reference(problem), by_reference(draft), by_reference(snapshot))


@kernel
def _start(problem: Problem, engine: Engine, plan: Snapshot) -> None:
    lay_out(problem, engine.draft, plan)
    engine.search.dials.listed = 0
    recreate(problem, engine.draft, engine.search, inf, problem.sites)
    commit(problem, engine.draft, engine.kept)


@kernel
def _anneal(problem: Problem, engine: Engine, best: Snapshot, work: int) -> int:
    draft, search, meter = engine.draft, engine.search, engine.draft.meter
    end, moves = meter.work + work, 0
    while meter.work < end:
        strategy, work_before = roulette(search.rng, engine.rota.odds), meter.work
        if _try_move(problem, draft, search, strategy):
            commit(problem, draft, engine.kept)
        else:
            roll_back(problem, draft, engine.kept)
        note_work(engine.rota, strategy, meter.work - work_before)
        moves += 1
        if beats(draft, best) and meter.work > best.score.taken_at_work + SNAPSHOT_SPACING * problem.sites:
            take_snapshot(problem, draft, best)
        if period_is_over(draft, search, engine.period):
            adapt_prices(problem, draft, search, engine.period)
            commit(problem, draft, engine.kept)
            update_odds(engine.rota)
    if beats(draft, best):
        take_snapshot(problem, draft, best)
    return moves


@inlined
def _try_move(problem: Problem, draft: Draft, search: Search, strategy: int) -> bool:
    """Whether to keep it. The allowance is drawn first, so that a hopeless move is given up early."""
    dials, ledger = search.dials, draft.ledger
    allowance = -dials.temperature * log(1 - uniform(search.rng))
    ceiling, money_ceiling = objective(draft, search) + allowance, money(draft, search) + allowance
    site = draw_seed(problem, draft, search)
    dials.listed = dials.pooled = 0
    draft.meter.work += WORK_PER_MOVE
    disturb(problem, draft, search, strategy if is_routed(draft, site) else Strategy.STRINGS.value, site)
    blocked = ledger.broken_shifts > 0 or objective(draft, search) > ceiling
    if blocked and dials.pooled == 0 and money(draft, search) < money_ceiling and uniform(search.rng) < REPAIR_RATE:
        remove_strings(problem, draft, search, site)  # only a rule stands in the way: try to make room
    sort_pool(problem, search)
    if ledger.broken_shifts > 0 or not recreate(problem, draft, search, ceiling, FAR_TRIPS_ASKED):
        return False
    if problem.stations > 1:
        choose_stations(problem, draft, search)
    return ledger.broken_shifts == 0 and objective(draft, search) <= ceiling
