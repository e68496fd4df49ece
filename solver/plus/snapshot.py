"""A plan at rest: its tours in one array, cheap to take from a draft and to build a draft from."""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.jit import inlined, kernel
from solver.plus.draft import NONE, Draft, first_depot, is_site
from solver.plus.links import add_tip, open_shift, paste
from solver.plus.measure import mend_shift
from solver.problem import Problem, Tour
from solver.records import Record, record_type, records

SCORE = record_type(cost=np.float64, waiting_worth=np.float64, length=np.int64, taken_at_work=np.int64)


class Snapshot(NamedTuple):
    stops: NDArray[np.int64]  # each tour as the bitwise complement of its truck type, then its places
    score: Record  # SCORE


def snapshot_of(
    problem: Problem, tours: Sequence[Tour] = (), cost: float = inf, waiting_worth: float = inf
) -> Snapshot:
    snapshot = Snapshot(np.zeros(3 * problem.sites, np.int64), records(1, SCORE)[0])
    stops = np.array([stop for tour in tours for stop in (~tour.truck, *tour.places)], np.int64)
    snapshot.stops[: len(stops)] = stops
    snapshot.score.cost, snapshot.score.waiting_worth, snapshot.score.length = cost, waiting_worth, len(stops)
    return snapshot


def tours_of(snapshot: Snapshot) -> tuple[Tour, ...]:
    stops = snapshot.stops[: snapshot.score.length]
    runs = np.split(stops, np.flatnonzero(stops < 0))[1:]
    return tuple(Tour(~int(run[0]), tuple(run[1:].tolist())) for run in runs)


def rank(snapshot: Snapshot) -> tuple[float, float]:
    """Lower is better: serving more comes before costing less."""
    return round(float(snapshot.score.waiting_worth), 3), snapshot.score.cost


@inlined
def beats(draft: Draft, snapshot: Snapshot) -> bool:
    """Whether the draft is valid, and serves more or else costs less."""
    ledger, score = draft.ledger, snapshot.score
    if ledger.overloaded_shifts + ledger.overtime_shifts + ledger.broken_shifts > 0:
        return False
    saving = score.cost - ledger.running_cost - ledger.fixed_cost
    return saving + (score.waiting_worth - ledger.waiting_worth) > 1e-9


@kernel
def take_snapshot(problem: Problem, draft: Draft, snapshot: Snapshot) -> None:
    length, score = 0, snapshot.score
    for depot in range(first_depot(problem), draft.ledger.depots_end):
        if draft.shifts[depot].truck != NONE:
            length = _write_tour(draft, snapshot, depot, length)
    score.cost, score.waiting_worth = draft.ledger.running_cost + draft.ledger.fixed_cost, draft.ledger.waiting_worth
    score.length, score.taken_at_work = length, draft.meter.work


@inlined
def _write_tour(draft: Draft, snapshot: Snapshot, depot: int, length: int) -> int:
    snapshot.stops[length] = ~draft.shifts[depot].truck
    node = draft.nodes[depot].next
    while node != depot:
        length += 1
        snapshot.stops[length] = draft.nodes[node].place
        node = draft.nodes[node].next
    return length + 1


@kernel
def lay_out(problem: Problem, draft: Draft, snapshot: Snapshot) -> None:
    """Add the snapshot's tours to a cleared draft."""
    depot = NONE
    for position in range(snapshot.score.length):
        stop = snapshot.stops[position]
        if stop < 0:
            depot = open_shift(problem, draft, ~stop)
        elif is_site(problem, stop):
            paste(draft, stop, stop, depot)
        else:
            add_tip(draft, depot, stop, depot)
    for depot in range(first_depot(problem), draft.ledger.depots_end):
        mend_shift(problem, draft, depot)
