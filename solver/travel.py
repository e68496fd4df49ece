"""The only code that knows how legs are stored: a full table for each road network."""

from collections.abc import Iterator
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.native.jit import inlined
from solver.native.records import Record, Records, at, record_type, records
from solver.problem import Problem

LEG = record_type(km=np.float64, seconds=np.float64, drag_cost=np.float64)
ROWS_AT_ONCE = 256  # keeps temporaries small beside the table of a large plan

Places = NDArray[np.int64] | slice
Place = int | np.uint32


class Fan(NamedTuple):
    """All legs that leave one place, or all that reach it, for a loop that reads many of them."""

    legs: Records


@inlined
def leg(problem: Problem, truck: Record, origin: Place, destination: Place) -> Record:
    return problem.legs[np.uint64(truck.network), np.uint64(origin), np.uint64(destination)]


@inlined
def legs_from(problem: Problem, truck: Record, origin: int) -> Fan:
    return Fan(problem.legs[truck.network, origin])


@inlined
def legs_into(inbound: Records, truck: Record, destination: int) -> Fan:
    """`inbound` is what inbound_legs() gave."""
    return Fan(inbound[truck.network, destination])


@inlined
def leg_of(fan: Fan, other_end: int) -> Record:
    return at(fan.legs, other_end)


@inlined
def leg_key(problem: Problem, truck: Record, origin: int, destination: int) -> int:
    """The same only for the same leg, so that a copy of one can be checked without reading the table."""
    return (truck.network * len(problem.places) + origin) * len(problem.places) + destination


@inlined
def leg_cost(problem: Problem, truck: Record, leg: Record, load_t: float) -> float:
    return (truck.cost_per_km + problem.cost_per_t_km * load_t) * leg.km + leg.drag_cost


def new_legs(networks: int, places: int) -> Records:
    return records((networks, places, places), LEG)


def blocks(places: int) -> Iterator[slice]:
    return (slice(first, min(first + ROWS_AT_ONCE, places)) for first in range(0, places, ROWS_AT_ONCE))


def write_legs(legs: Records, network: int, origins: slice, **fields: NDArray[np.float64]) -> None:
    for name, values in fields.items():
        legs[name][network, origins] = values


def legs_among(problem: Problem, places: NDArray[np.int64]) -> Records:
    """The legs of a problem that has only these places."""
    return np.ascontiguousarray(problem.legs[:, places[:, None], places])


def legs_along(problem: Problem, truck: Record, path: NDArray[np.int64]) -> Records:
    return problem.legs[truck.network, path[:-1], path[1:]]


def legs_of_facilities(problem: Problem) -> Records:
    """All that start or end at a station or a depot."""
    return np.concatenate([problem.legs[:, problem.sites :].ravel(), problem.legs[:, :, problem.sites :].ravel()])


def km_between(problem: Problem, origins: Places, destinations: slice) -> NDArray[np.float64]:
    """On the network on which each is longest."""
    return problem.legs["km"][:, origins, destinations].max(axis=0)


def longest_leg_s(legs: Records, network: int) -> float:
    return float(legs["seconds"][network].max())


def inbound_legs(problem: Problem) -> Records:
    """A table in which the legs into one place lie together in memory.

    It is the same table where each leg is like its reverse: that halves the memory, and the misses of the cache.
    """
    legs = problem.legs
    fields = legs.view(np.float64).reshape(*legs.shape, -1)
    pairs = combinations_with_replacement(blocks(legs.shape[1]), 2)
    if all(np.array_equal(fields[:, one, other], fields[:, other, one].swapaxes(1, 2)) for one, other in pairs):
        return legs
    return np.ascontiguousarray(legs.swapaxes(1, 2))
