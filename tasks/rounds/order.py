"""The usual order of a round: a short way through all of its sites."""

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.distance import cdist

GAIN_KM = 1e-9


def usual_order(points: NDArray[np.float64], depot: NDArray[np.float64], station: NDArray[np.float64]) -> list[int]:
    """From the depot to the station, by nearest neighbours and then 2-opt."""
    places = np.vstack([points, depot, station])
    km, left, path = cdist(places, places), np.ones(len(points), bool), [len(points)]
    while left.any():
        path.append(int(np.where(left, km[path[-1], : len(points)], np.inf).argmin()))
        left[path[-1]] = False
    way, is_shorter = np.array([*path, len(points) + 1]), True
    while is_shorter:
        is_shorter = False
        for first in range(1, len(way) - 2):
            before, lasts, afters = way[first - 1], way[first:-1], way[first + 1 :]
            gains = km[before, way[first]] + km[lasts, afters] - km[before, lasts] - km[way[first], afters]
            if gains.max() > GAIN_KM:
                end = first + int(gains.argmax()) + 1
                way[first:end], is_shorter = way[first:end][::-1].copy(), True
    return list(way[1:-1].tolist())
