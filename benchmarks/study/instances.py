"""Appendix B: waste collection instances made from CVRPLIB files."""

from pathlib import Path
from typing import Any

import numpy as np
import vrplib
from numpy.typing import NDArray
from pyproj import Proj

from benchmarks.sets.instance import Instance
from benchmarks.sets.plane import DATE
from schemas.errors import InputError
from tasks.model.job import MIXED, Job, Place
from tasks.settings import parse_config

BASES = (
    "P-n16-k8",
    "E-n22-k4",
    "A-n32-k5",
    "A-n55-k9",
    "A-n64-k9",
    "B-n78-k10",
    "A-n80-k10",
    "E-n101-k8",
    "CMT4",
    "CMT5",
)
ACROSS_KM = 30
ON_MAP = Proj(proj="aeqd", lon_0=0, lat_0=0, ellps="WGS84", units="km")
TRAVEL = {"speed_kmh": 30, "detour": 1}
# Table A1, except for the carbon price and CO2 per litre; docs/study.md says why.
TRUCK = {"tare_t": 1, "capacity_t": 10, "shift_h": 8, "fixed_cost": 500, "cost_per_km": 2}
ENERGY = {
    "carbon_price_per_t": 1500,
    "co2_t_per_l": 0.002621,
    "fuel_price_per_l": 0,
    "useful_mj_per_l": 6.336,
    "rolling_resistance": 0.3,
    "drag_coefficient": 0.7,
    "frontal_area_m2": 5,
    "air_density": 1.204,
}


def read_instances(folder: Path) -> list[Instance]:
    paths = [folder / f"{base}.vrp" for base in BASES]
    if missing := [path.name for path in paths if not path.is_file()]:
        raise InputError(f"{folder} lacks {', '.join(missing)}; get them from CVRPLIB")
    files = [vrplib.read_instance(path, compute_edge_weights=False) for path in paths]
    return [build_instance(file["node_coord"][1:], file["demand"][1:]) for file in files]


def build_instance(customers: NDArray[np.float64], demands: NDArray[np.float64]) -> Instance:
    """The customers scaled to 30 km across and 1 t on average, with a depot and a station drawn among them."""
    points = len(customers) + 2
    sites_km = (customers - customers.min(axis=0)) * ACROSS_KM / np.ptp(customers, axis=0).max()
    facilities_km = np.random.default_rng(points).uniform(0, sites_km.max(axis=0), (2, 2))
    east_km, north_km = np.vstack([facilities_km, sites_km]).T
    lons, lats = ON_MAP(east_km, north_km, inverse=True)
    located: list[dict[str, Any]] = [{"id": str(i + 1), "lon": lons[i], "lat": lats[i]} for i in range(points)]
    depot, station, *sites = located
    weights_t = (demands / demands.mean()).round(3).tolist()
    document = {
        "travel": TRAVEL,
        "energy": ENERGY,
        "depots": [depot],
        "stations": [station],
        "vehicles": [{"id": "truck", "depot": depot["id"], **TRUCK}],
    }
    places = tuple(Place("site", **site, tonnes=tonnes) for site, tonnes in zip(sites, weights_t, strict=True))
    job = Job(parse_config(document, Path()), DATE, f"Pro-{points}", MIXED, places)
    return Instance(job.district, job, seconds=10)
