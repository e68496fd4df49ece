"""The inner loop: disturb the plan, put the pooled sites back, and keep the result or take it back."""

from math import inf, log
from typing import NamedTuple

from solver.jit import entry_point, inlined, kernel
from solver.plus.contribution import Contributions, Strategy, credit, update_odds
from solver.plus.draft import Draft, commit, roll_back
from solver.plus.moves.cross import cross
from solver.plus.moves.dissolve import dissolve_trip
from solver.plus.moves.learn import learn_trip
from solver.plus.moves.split import split_shift
from solver.plus.moves.strings import remove_strings
from solver.plus.moves.tips import change_tips
from solver.plus.moves.trips import move_trip
from solver.plus.pool import is_routed
from solver.plus.prices import adapt_prices, new_low, period_is_over
from solver.plus.recreate import FAR_TRIPS_ASKED, recreate, sort_pool
from solver.plus.reference import by_reference
from solver.plus.search import Search, money, objective
from solver.plus.seeds import draw_seed
from solver.plus.snapshot import Snapshot, beats, lay_out, take_snapshot
from solver.plus.stations import choose_stations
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
    contributions: Contributions
    period: Record  # prices.PERIOD


@entry_point
def start(problem: Problem, engine: Engine, plan: Snapshot) -> None:
    """Lay the plan out in cleared drafts, and insert the sites in the pool."""
    _start(by_reference(problem), by_reference(engine), by_reference(plan))


@entry_point
def anneal(problem: Problem, engine: Engine, best: Snapshot, guide: Snapshot, work: int) -> int:
    """Search at the dials' temperature for this much work, and return the number of moves tried."""
    return _anneal(by_reference(problem), by_reference(engine), by_reference(best), by_reference(guide), work)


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
def _anneal(problem: Problem, engine: Engine, best: Snapshot, guide: Snapshot, work: int) -> int:
    draft, search, contributions = engine.draft, engine.search, engine.contributions
    end, moves = draft.meter.work + work, 0
    while draft.meter.work < end:
        strategy, work_before = roulette(search.rng, contributions.odds), draft.meter.work
        try_move(problem, engine, guide, strategy)
        credit(contributions, strategy, new_low(draft, search, engine.period), draft.meter.work - work_before)
        moves += 1
        if beats(draft, best) and draft.meter.work > best.score.taken_at_work + SNAPSHOT_SPACING * problem.sites:
            take_snapshot(problem, draft, best)
        if period_is_over(draft, search, engine.period):
            adapt_prices(problem, draft, search, engine.period)
            commit(problem, draft, engine.kept)
            update_odds(contributions, search.dials.learns)
    if beats(draft, best):
        take_snapshot(problem, draft, best)
    return moves


@inlined
def try_move(problem: Problem, engine: Engine, guide: Snapshot, strategy: int) -> None:
    draft, search, dials = engine.draft, engine.search, engine.search.dials
    before, money_before = objective(draft, search), money(draft, search)
    allowance = -dials.temperature * log(1 - uniform(search.rng))
    site = draw_seed(problem, draft, search)
    dials.listed = dials.pooled = 0
    draft.meter.work += WORK_PER_MOVE
    disturb(problem, draft, search, guide, strategy if is_routed(draft, site) else Strategy.STRINGS.value, site)
    blocked = draft.ledger.broken_shifts > 0 or objective(draft, search) > before + allowance
    affordable = money(draft, search) < money_before + allowance
    if blocked and affordable and dials.pooled == 0 and uniform(search.rng) < REPAIR_RATE:
        remove_strings(problem, draft, search, site)  # only a rule stands in the way: try to make room
    sort_pool(problem, search)
    whole = draft.ledger.broken_shifts == 0 and recreate(problem, draft, search, before + allowance, FAR_TRIPS_ASKED)
    if whole and problem.stations > 1:
        choose_stations(problem, draft, search)
    after = objective(draft, search)
    if whole and after <= before + allowance and draft.ledger.broken_shifts == 0:
        commit(problem, draft, engine.kept)
    else:
        roll_back(problem, draft, engine.kept)


@inlined
def disturb(problem: Problem, draft: Draft, search: Search, guide: Snapshot, strategy: int, site: int) -> None:
    if strategy == Strategy.STRINGS.value:
        remove_strings(problem, draft, search, site)
    elif strategy == Strategy.CROSS.value:
        cross(problem, draft, search, site)
    elif strategy == Strategy.TRIPS.value:
        move_trip(problem, draft, search, site)
    elif strategy == Strategy.TIPS.value:
        change_tips(problem, draft, search, site)
    elif strategy == Strategy.SPLIT.value:
        split_shift(problem, draft, search, site)
    elif strategy == Strategy.DISSOLVE.value:
        dissolve_trip(problem, draft, search, site)
    else:
        learn_trip(problem, draft, search, site, guide)
