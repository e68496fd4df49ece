"""Project a job's places to metres on the ground."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from pyproj import Proj

from tasks.model.job import Place


def project_m(places: Sequence[Place]) -> NDArray[np.float64]:
    """x and y in an equidistant projection centred on the places, true to 0.1 % up to 490 km from there."""
    lon, lat = np.array([(place.lon, place.lat) for place in places]).T
    # The mean of directions also holds for a city on the antimeridian.
    centre_lon = np.angle(np.exp(1j * np.radians(lon)).mean(), deg=True)
    local = Proj(proj="aeqd", lon_0=centre_lon, lat_0=lat.mean(), ellps="WGS84")
    return np.column_stack(local(lon, lat))
