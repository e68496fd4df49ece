"""Choose the part of a trip that its map shows too small to read."""

import numpy as np
import scipy

from tasks.report.map_frame import Points

CROWDED_PX = 13  # to the nearest other site
SAME_SPOT_PX = 0.5  # no enlargement parts these
FEWEST_CROWDED = 6
LEAST_ENLARGEMENT = 2


def crowded_run(px: Points, room_px: float) -> slice | None:
    """The run of sites with the most crowded ones that, well enlarged, still fits the room. None if there are few."""
    spots, spot_of = np.unique((px / SAME_SPOT_PX).round(), axis=0, return_inverse=True)
    if len(spots) < FEWEST_CROWDED:
        return None
    nearest_px = scipy.spatial.KDTree(spots).query(spots, k=[2])[0][:, 0] * SAME_SPOT_PX
    crowded = np.flatnonzero(nearest_px[spot_of.ravel()] < CROWDED_PX)
    best, most = None, FEWEST_CROWDED - 1
    for position, first in enumerate(crowded.tolist()):
        spans = (np.maximum.accumulate(px[first:]) - np.minimum.accumulate(px[first:])).max(axis=1)
        end = np.searchsorted(crowded, first + np.searchsorted(spans, room_px / LEAST_ENLARGEMENT))
        if end - position > most:
            best, most = slice(first, int(crowded[end - 1]) + 1), int(end - position)
    return best
