"""Small districts on a flat map in km, whose numbers can be worked out by hand."""

import datetime as dt
from pathlib import Path

import numpy as np

from tasks.model.job import MIXED, Job, Place
from tasks.settings import parse_config
from tasks.travel.network import Network

DAY = dt.date(2026, 3, 2)
FREE_FUEL = {"fuel_price_per_l": 0, "carbon_price_per_t": 0}
KWH_A_KM = FREE_FUEL | {"acceleration": 0.36, "rolling_resistance": 0, "drag_coefficient": 0}  # for each 10 t


def site(name, x_km, y_km, tonnes=1.0, **fields):
    return Place("site", name, x_km, y_km, tonnes=tonnes, **fields)


def station(name="tip", x_km=0, y_km=0, **keys):
    return {"id": name, "lon": x_km, "lat": y_km, **keys}


def truck(name="truck", **keys):
    return {"id": name, "depot": "yard", "capacity_t": 10, "tare_t": 10, "fixed_cost": 100, "cost_per_km": 1, **keys}


def electric(usable_kwh, name="electric", **keys):
    return truck(name, battery={"usable_kwh": usable_kwh, "efficiency": 1}, **keys)


def flat_job(sites, vehicles=None, stations=None, date=DAY, stream=MIXED, **config):
    """Lon and lat stand for x and y in km. Unless told otherwise, depot and station are at 0, 0 and fuel is free."""
    document = {
        "depots": [{"id": "yard", "lon": 0, "lat": 0}],
        "stations": stations or [station()],
        "vehicles": vehicles or [truck()],
        "energy": FREE_FUEL,
        **config,
    }
    return Job(parse_config(document, Path()), date, "centre", stream, tuple(sites))


def flat_travel(job):
    """Euclidean km at 60 km/h, so a km is a minute."""
    points = np.array([(place.lon, place.lat) for place in job.places], dtype=float)
    km = np.linalg.norm(points[:, None] - points[None], axis=2)
    return dict.fromkeys((vehicle.id for vehicle in job.vehicles), Network(km, km.copy()))
