import numpy as np
import pytest
from pyproj import Geod

from tasks.model.job import Place
from tasks.travel import measure_travel, trace, travel_digest
from tests.builders import flat_job, site, station

WGS84 = Geod(ellps="WGS84")
CITIES = {"Quito": (-78.5, -0.2), "Amsterdam": (4.9, 52.4), "Longyearbyen": (15.6, 78.2), "Taveuni": (180, -16.8)}


@pytest.mark.parametrize("city", CITIES)
@pytest.mark.parametrize("radius_km", [0.2, 30, 300])
def test_km_are_the_geodesic_times_the_detour(city, radius_km):
    random, (lon, lat) = np.random.default_rng(1), CITIES[city]
    lons, lats, _ = WGS84.fwd([lon] * 30, [lat] * 30, random.uniform(0, 360, 30), random.random(30) * radius_km * 1000)
    job = flat_job(
        [Place("site", str(n), *spot) for n, spot in enumerate(zip(lons, lats, strict=True))],
        stations=[station("tip", lon, lat)],
        depots=[{"id": "yard", "lon": lon, "lat": lat}],
        travel={"detour": 1.4, "speed_kmh": 20},
    )
    network = measure_travel(job)["truck"]
    ground_km = np.array([[WGS84.inv(a.lon, a.lat, b.lon, b.lat)[2] / 1000 for b in job.places] for a in job.places])
    np.testing.assert_allclose(network.km, ground_km * 1.4, rtol=1e-3)
    np.testing.assert_allclose(network.minutes, network.km * 3)


def test_the_line_goes_from_place_to_place():
    job = flat_job([site("a", 1, 2)])
    assert list(trace(job, job.vehicles[0], [2, 0, 1]).coords) == [(0, 0), (1, 2), (0, 0)]


def test_the_digest_follows_speed_detour_and_places():
    def digest(x=1, **travel):
        return travel_digest(flat_job([site("a", x, 2)], travel=travel))

    assert digest() == digest(speed_kmh=30.0, max_snap_m=5)
    assert len({digest(), digest(x=2), digest(speed_kmh=31), digest(detour=1)}) == 4
