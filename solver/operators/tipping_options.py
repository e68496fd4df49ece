"""The tippings that each coupled vehicle type may end a trip with, listed once before the search."""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from solver.native.jit import inlined
from solver.native.records import Record, Records, record_type, records
from solver.problem import MOST_STATIONS_IN_A_ROW, Problem
from solver.solution.routes import NONE
from solver.solution.tipping import Tipping, extended
from solver.travel import legs_along

OPTION = record_type(station=np.int64, then=np.int64, last=np.int64, takes=np.int64, inner_km=np.float64)

Stations = tuple[int, ...]


def tipping_options(problem: Problem) -> Records:
    """OPTION[type, number], up to the first whose station is NONE. Those that take the most streams come first."""
    by_type = [_options(problem, truck) if truck.coupled else [] for truck in problem.trucks[: problem.types]]
    options = records((problem.types, max(map(len, by_type)) + 1), OPTION)
    options["station"] = NONE
    for row, its in zip(options, by_type, strict=True):
        row[: len(its)] = its
    return options


@inlined
def tipping_in(option: Record) -> Tipping:
    return Tipping(option.station, option.then)


def _options(problem: Problem, truck: Record) -> list[tuple[int, int, int, int, float]]:
    """Of those that begin, end and take alike, only the shortest."""
    shortest: dict[tuple[int, int, int], tuple[float, Stations]] = {}
    for stations in _in_a_row(problem, truck, ()):
        key = stations[0], stations[-1], _takes(problem, truck, stations)
        found = float(legs_along(problem, truck, np.array(stations))["km"].sum()), stations
        shortest[key] = min(shortest.get(key, found), found)
    options = [
        (
            *reduce(lambda so_far, station: extended(problem, so_far, station), stations[1:], Tipping(first, 0)),
            last,
            takes,
            km,
        )
        for (first, last, takes), (km, stations) in shortest.items()
    ]
    return sorted(options, key=lambda option: (-option[3].bit_count(), option[4]))


def _in_a_row(problem: Problem, truck: Record, before: Stations) -> Iterator[Stations]:
    """Each further station takes a further stream of a split body. Or they are two, and one is a charger."""
    takes, most = _takes(problem, truck, before), MOST_STATIONS_IN_A_ROW if truck.is_split else 2
    for station in range(problem.sites, problem.sites + problem.stations):
        if station in before or not problem.access[truck.type, station].allowed:
            continue
        stations = (*before, station)
        adds_stream = (truck.is_split or not takes) and _takes(problem, truck, stations) != takes
        charges = truck.usable_kwh > 0 and problem.places[station].charger_kw > 0
        follows_charger = truck.usable_kwh > 0 and len(before) == 1 and problem.places[before[0]].charger_kw > 0
        if adds_stream or charges or (follows_charger and _takes(problem, truck, stations) != takes):
            yield stations
            if len(stations) < most and (adds_stream or not before):
                yield from _in_a_row(problem, truck, stations)


def _takes(problem: Problem, truck: Record, stations: Stations) -> int:
    return int(np.bitwise_or.reduce(problem.access["takes"][truck.type, list(stations)]))
