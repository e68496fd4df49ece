"""Where the config says that the city is."""

from dataclasses import dataclass
from functools import reduce

import numpy as np
import scipy
from numpy.typing import NDArray

from tasks.ingest.sites.china import Points
from tasks.ingest.sites.time_zone import zone_city

EARTH_RADIUS_KM = 6371.0
IN_ZONE_KM = 1000  # within this of a time zone's city, a place is doubted only if its mirror image is that city
AT_ZONE_CITY_KM = 50
NEIGHBOUR_KM = 300  # nearer than this, the mirror image of a city may be a city too, as Alexandria is of Cairo
WIDEST_ZONE_KM = 3800  # Kashgar keeps Shanghai's time
FEW_TARGETS = 100  # looking at each of them takes less time than importing SciPy's tree


@dataclass(frozen=True)
class City:
    anchors: Points  # the depots and stations
    timezone: str
    max_distance_km: float | None

    @property
    def landmarks(self) -> Points:
        """The best that is known: the anchors, else the time zone's city, else nothing."""
        return self.anchors if len(self.anchors) else zone_city(self.timezone)

    def km_from_zone(self, points: Points) -> float:
        """Of the median point; infinite for a zone that is no place."""
        return float(np.median(nearest_km(points, zone_city(self.timezone))))

    def zone_prefers(self, turned: Points, given: Points) -> bool:
        given_km, turned_km = self.km_from_zone(given), self.km_from_zone(turned)
        if turned_km < AT_ZONE_CITY_KM:
            return given_km > NEIGHBOUR_KM
        return given_km > IN_ZONE_KM and turned_km < min(given_km / 2.5, WIDEST_ZONE_KM)

    def zone_doubts(self, turned: Points, given: Points) -> bool:
        return self.km_from_zone(turned) < AT_ZONE_CITY_KM < self.km_from_zone(given) / 2


def nearest_km(points: Points, targets: Points, rank: int = 1) -> NDArray[np.float64]:
    """Infinite for an unknown point, or without targets."""
    distances_km = np.full(len(points), np.inf)
    known = np.isfinite(points).all(axis=1)
    if len(targets):
        chords = _nearest(_on_sphere(points[known]), _on_sphere(targets), rank)
        distances_km[known] = 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chords / 2, 1))
    return distances_km


def _nearest(points: NDArray[np.float64], targets: NDArray[np.float64], rank: int) -> NDArray[np.float64]:
    if rank == 1 and len(targets) <= FEW_TARGETS:
        return reduce(np.minimum, (np.linalg.norm(points - target, axis=1) for target in targets))
    return scipy.spatial.KDTree(targets).query(points, k=[rank])[0][:, 0]


def _on_sphere(points: Points) -> NDArray[np.float64]:
    lon, lat = np.radians(points).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
