"""Choose a site's days: a shortest path round the cycle, on which each lift weighs what its gap has filled."""

from math import inf
from typing import NamedTuple

import numpy as np

from solver.calendar.rules import Gaps, lift_t
from solver.native.jit import inlined, kernel
from solver.native.records import Record, Records, at, record_type, records

# What a lift costs on one day: a price, and a penalty for the tonnes that its trip has no room for.
OFFER = record_type(longest_gap=np.int64, price=np.float64, room_t=np.float64, overload_per_t=np.float64)
# The best way to a lift. Where `visits` is set, a lower sum of squared gaps comes before a lower price.
PATH = record_type(squares=np.float64, price=np.float64, previous=np.int64)
PRICE_OF_A_TIE = 1e-7  # for each lift, so that none is added because it is free


class Patterns(NamedTuple):
    offers: Records  # OFFER by day; a longest_gap of 0 closes the day
    paths: Records  # PATH[lifts so far less one, day]; only one row is used where their number is free


def new_patterns(days: int, most_visits: int) -> Patterns:
    return Patterns(records(days, OFFER), records((max(1, most_visits), days), PATH))


@kernel
def choose_pattern(patterns: Patterns, rule: Record, gaps: Gaps) -> tuple[float, int]:
    """Write the cheapest legal pattern to `gaps`. Returns its price, and the work of finding it."""
    offers, days = patterns.offers, len(gaps)
    best, rebates, work = (inf, inf), 0.0, 0
    for day in range(days):
        if offers[day].longest_gap > 0:
            rebates += min(offers[day].price, 0.0)
    for first in range(min(rule.longest_gap, days)):
        # With free visits, a path that costs this much without its first lift cannot become the best.
        hopeless = best[1] - rebates - max(offers[first].price, 0.0) if rule.visits == 0 else inf
        if first < offers[first].longest_gap and hopeless > 0:
            work += _find_paths(patterns, rule, first, hopeless)
            last, closed = _close_cycle(patterns, rule, first)
            if _is_better(closed, best):
                best = closed
                _write_gaps(patterns, rule, (first, last), gaps)
    return best[1], work


@inlined
def _find_paths(patterns: Patterns, rule: Record, first: int, hopeless: float) -> int:
    """From the cycle's first lift to each later day."""
    paths, days, rows, work = patterns.paths, len(patterns.offers), max(rule.visits, 1), 0
    for row in range(rows):
        for day in range(first, days):
            paths[row, day].squares = paths[row, day].price = inf
    paths[0, first].squares = paths[0, first].price = 0.0
    for row in range(rows - 1 if rule.visits else 1):
        for day in range(first, days):
            if paths[row, day].price < hopeless:
                work += _extend(patterns, rule, first, row, day)
    return (work + rows * (days - first)) // 4


@inlined
def _extend(patterns: Patterns, rule: Record, first: int, row: int, day: int) -> int:
    days, path, soonest = len(patterns.offers), patterns.paths[row, day], day + 1
    if rule.visits:  # the lifts that are left must get round the cycle
        row += 1
        soonest = max(soonest, first + days - (rule.visits - row) * rule.longest_gap)
    latest, ends = min(day + rule.longest_gap, days - 1), patterns.paths[row]
    for following in range(soonest, latest + 1):
        offer, end = at(patterns.offers, following), at(ends, following)
        if following - day <= offer.longest_gap:
            longer = _with_lift(path, rule, offer, following - day)
            if _is_better(longer, (end.squares, end.price)):
                end.squares, end.price, end.previous = longer[0], longer[1], day
    return max(0, latest + 1 - soonest)


@inlined
def _close_cycle(patterns: Patterns, rule: Record, first: int) -> tuple[int, tuple[float, float]]:
    """The best last day, from which the first lift's gap follows."""
    days, offer, best_last, best = len(patterns.offers), patterns.offers[first], first, (inf, inf)
    for last in range(max(first, first + days - offer.longest_gap), days):
        closed = _with_lift(patterns.paths[max(rule.visits, 1) - 1, last], rule, offer, first + days - last)
        if _is_better(closed, best):
            best_last, best = last, closed
    return best_last, best


@inlined
def _with_lift(path: Record, rule: Record, offer: Record, gap: int) -> tuple[float, float]:
    price = offer.price + offer.overload_per_t * max(lift_t(rule, gap) - offer.room_t, 0.0) + PRICE_OF_A_TIE
    return path.squares + (gap * gap if rule.visits else 0), path.price + price


@inlined
def _is_better(one: tuple[float, float], other: tuple[float, float]) -> bool:
    return one[0] < other[0] or (one[0] == other[0] and one[1] < other[1])


@inlined
def _write_gaps(patterns: Patterns, rule: Record, ends: tuple[int, int], gaps: Gaps) -> None:
    (first, day), row = ends, max(rule.visits, 1) - 1
    for other in range(len(gaps)):
        gaps[other] = 0
    gaps[first] = first + len(gaps) - day
    while day != first:
        previous = patterns.paths[row, day].previous
        gaps[day], day, row = day - previous, previous, max(row - 1, 0)
