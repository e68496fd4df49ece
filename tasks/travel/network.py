"""Km and minutes between a job's places, as plain data that can be sent to another machine."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Network:
    """Directed matrices over Job.places. Every leg that a valid route can drive is finite; others may be NaN."""

    km: NDArray[np.float64]
    minutes: NDArray[np.float64]
    unreachable: Mapping[int, str] = field(default_factory=dict)  # place: the reason, for `unserved`
    snap_m: NDArray[np.float64] | None = None


# By vehicle type id. Types that may drive the same roads share one Network object.
Travel = Mapping[str, Network]
