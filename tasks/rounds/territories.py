"""Divide sites into compact territories of equal work: k-means, with each assignment a transportation problem.

The cheapest assignment by work times squared distance is a power diagram. The territories of like trucks are therefore
convex, and cannot interleave.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linprog
from scipy.sparse import coo_array, eye_array, hstack, vstack
from scipy.spatial.distance import cdist

Floats = NDArray[np.float64]

NEAREST = 6  # centres that a site may go to
MOST_PASSES = 12
SETTLED = 0.005  # the share of the sites that a pass may still move
OVERWORK_PRICE = 10  # times the longest squared distance


def divide(points: Floats, work: Floats, centres: Floats) -> tuple[NDArray[np.int64], Floats]:
    """Each site's territory, and their centres. `work[site, territory]` is infinite where the site may not go."""
    owners, centres = np.full(len(points), -1), centres.copy()
    for _ in range(MOST_PASSES):
        before, owners = owners, _assign(points, work, centres)
        for territory in np.unique(owners):
            its = owners == territory
            centres[territory] = np.average(points[its], axis=0, weights=work[its, territory])
        if (owners != before).mean() <= SETTLED:
            break
    return owners, centres


def _assign(points: Floats, work: Floats, centres: Floats) -> NDArray[np.int64]:
    """No territory gets more than the mean, where that can be helped."""
    (sites, territories), km2 = work.shape, np.where(np.isfinite(work), cdist(points, centres, "sqeuclidean"), np.inf)
    nearest = np.argsort(km2, axis=1, kind="stable")[:, :NEAREST]
    site, rank = np.nonzero(np.isfinite(np.take_along_axis(km2, nearest, axis=1)))
    territory, pairs = nearest[site, rank], np.arange(len(site))
    scale = work[np.arange(sites), nearest[:, 0]].mean()
    load, distance = work[site, territory] / scale, km2[site, territory] / (km2[site, territory].max() or 1)
    # The mean itself is an unknown, since a site is more work for one type than for another.
    loads = coo_array((load, (territory, pairs)), (territories, len(pairs)))
    once = coo_array((np.ones(len(pairs)), (site, pairs)), (sites, len(pairs) + territories + 1))
    mean = np.concatenate([load, np.zeros(territories), [-territories]])
    shares = linprog(
        np.concatenate([load * distance, np.full(territories, OVERWORK_PRICE), [0]]),
        A_ub=vstack([hstack([loads, -eye_array(territories), -np.ones((territories, 1))]), -mean[None]]),
        b_ub=np.zeros(territories + 1),
        A_eq=once,
        b_eq=np.ones(sites),
        method="highs-ipm",
    ).x
    chosen = np.zeros(nearest.shape)
    chosen[site, rank] = shares[: len(pairs)]
    return nearest[np.arange(sites), chosen.argmax(axis=1)]
