"""The tippings that each coupled vehicle type may end a trip with, listed once before the search."""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from solver.native.jit import inlined
from solver.native.records import Record, Records, record_type, records
from solver.problem import MOST_STATIONS_IN_A_ROW, Problem
from solver.solution.routes import NONE
from solver.solution.tipping import Tipping, extended
from solver.travel import legs_between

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
    for stations, takes, km in _Calls(problem, truck).after((), 0, 0.0):
        key = stations[0], stations[-1], takes
        shortest[key] = min(shortest.get(key, (km, stations)), (km, stations))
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


class _Calls:
    """The stations that a truck may call at in a row. In plain dicts, since twenty stations make thousands of rows."""

    def __init__(self, problem: Problem, truck: Record) -> None:
        access = problem.access[truck.type]
        stations = problem.sites + np.flatnonzero(access["allowed"][problem.sites : problem.sites + problem.stations])
        numbers, km = stations.tolist(), legs_between(problem, stations, stations)["km"][truck.network].tolist()
        self._is_split = bool(truck.is_split)
        self._takes = dict(zip(numbers, access["takes"][stations].tolist(), strict=True))
        self._km = {origin: dict(zip(numbers, row, strict=True)) for origin, row in zip(numbers, km, strict=True)}
        self._chargers = {n for n in numbers if truck.usable_kwh > 0 and problem.places[n].charger_kw > 0}

    def after(self, before: Stations, takes: int, km: float) -> Iterator[tuple[Stations, int, float]]:
        """Each with the streams that it takes and its km. It tips, and may charge before and after that.

        Each further tip takes a further stream of a split body. A charger is called at twice only around a plain tip.
        """
        follows_charger = bool(before) and before[-1] in self._chargers
        may_tip = self._is_split or not takes or (follows_charger and len(before) == 1)
        for station, its in self._takes.items():
            tips = may_tip and its & ~takes
            if tips or (station in self._chargers and not (follows_charger and station in before)):
                row = (*before, station), takes | its, km + (self._km[before[-1]][station] if before else 0)
                yield row
                if len(before) + 1 < MOST_STATIONS_IN_A_ROW and (tips or not before):
                    yield from self.after(*row)
