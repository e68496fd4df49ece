"""Project a job's places to metres on the ground."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from pyproj import Proj

from tasks.model.job import Job, Place


def project_m(places: Sequence[Place]) -> NDArray[np.float64]:
    """x and y in an equidistant projection centred on the places, true to 0.1 % up to 490 km from there."""
    return np.column_stack(_local(places)(*np.array([(place.lon, place.lat) for place in places]).T))


def project_ends_m(job: Job) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Likewise, by node: where a truck leaves it, and where it enters it."""
    local = _local(job.places)
    exits, entries = (np.column_stack(local(*np.array([node.line[end] for node in job.nodes]).T)) for end in (-1, 0))
    return exits, entries


def _local(places: Sequence[Place]) -> Proj:
    lon, lat = np.array([(place.lon, place.lat) for place in places]).T
    # The mean of directions also holds for a city on the antimeridian.
    centre_lon = np.angle(np.exp(1j * np.radians(lon)).mean(), deg=True)
    return Proj(proj="aeqd", lon_0=centre_lon, lat_0=lat.mean(), ellps="WGS84")
