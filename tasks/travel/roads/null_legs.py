"""Legs that OSRM's table leaves null although a truck can get there. Each costs at most a detour, and no site."""

from collections.abc import Sequence

import numpy as np
import scipy
from numpy.typing import NDArray

from tasks.travel.roads.engine import Engine, Point


def route_null_legs(engine: Engine, stops: Sequence[Point], legs: NDArray[np.float32], new: NDArray[np.bool_]) -> None:
    """Fill the new nulls of `legs` from the route service, which finds ways that the table service misses."""
    null = np.isnan(legs[0])
    if not (null & new).any():
        return
    networks = _networks(null)
    main = np.bincount(networks).argmax()
    # Between two networks, such as an island's and the mainland's, one leg tells whether there is a way at all.
    apart: set[tuple[int, int]] = set()
    for origin, destination in np.argwhere(null & new).tolist():
        ends = networks[origin], networks[destination]
        if ends[0] == ends[1] or (main in ends and ends not in apart):
            legs[:, origin, destination] = engine.leg(stops[origin], stops[destination])
            if np.isnan(legs[0, origin, destination]):
                apart.add(ends)


def with_detours(legs: NDArray[np.float32]) -> NDArray[np.float32]:
    """Each null that remains becomes the quickest way past a third stop, if there is one."""
    null = np.isnan(legs[0])
    if not null.any():
        return legs
    networks, filled = _networks(null), legs.copy()
    for origin, destination in np.argwhere(null & (networks[:, None] == networks)).tolist():
        if (via := detour_stop(legs, origin, destination)) is not None:
            filled[:, origin, destination] = legs[:, origin, via] + legs[:, via, destination]
    return filled


def detour_stop(legs: NDArray[np.float32], origin: int, destination: int) -> int | None:
    seconds = legs[1, origin] + legs[1, :, destination]
    return None if np.isnan(seconds).all() else int(np.nanargmin(seconds))


def _networks(null: NDArray[np.bool_]) -> NDArray[np.int32]:
    """Stops with the same number all lead to one another."""
    return scipy.sparse.csgraph.connected_components(~null, connection="strong")[1]
