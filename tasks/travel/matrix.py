"""The user's own directed matrix."""

import numpy as np
from numpy.typing import NDArray

from schemas.errors import InputError
from schemas.wording import some_of, without_password
from tasks.model.job import Job, Place
from tasks.travel.matrix_file import read_pairs
from tasks.travel.network import Network

PAIRS_NAMED = 5


def matrix_network(job: Job, location: str) -> Network:
    shown = without_password(location)
    _require_distinct_ids(job, shown)
    pairs, ids = read_pairs(location, job.config.travel.matrix_columns), [place.id for place in job.places]
    entries = pairs.entries_between(ids)
    km, minutes = pairs.km[entries], pairs.minutes[entries]
    _, codes = np.unique(ids, return_inverse=True)
    same_place = codes[:, None] == codes
    km[same_place] = minutes[same_place] = 0
    if (missing := np.isnan(km) & _needed_legs(job)).any():
        strangers = [place for place in job.places if place.id not in pairs.ids]
        raise InputError(_explain_missing(job, shown, missing, strangers))
    return Network(km, minutes)


def _require_distinct_ids(job: Job, location: str) -> None:
    site_at = {site.id: (site.lon, site.lat) for site in job.sites}
    for facility in job.stations + job.depots:
        # A registry's coordinates may have been reprojected: a metre apart is the same place.
        if facility.id in site_at and not np.allclose(site_at[facility.id], (facility.lon, facility.lat), 0, 1e-5):
            raise InputError(
                f"a site and a {facility.kind} at different places share the id {facility.id!r}, "
                f"so {location} cannot tell them apart; rename one"
            )


def _needed_legs(job: Job) -> NDArray[np.bool_]:
    """A truck never drives from its depot to a station, nor loaded to its depot."""
    site, station = (np.array([p.kind == kind for p in job.places]) for kind in ("site", "station"))
    start, end = np.zeros_like(site), np.zeros_like(site)
    for vehicle in job.vehicles:
        start[job.depot_index(vehicle)] = end[job.end_depot_index(vehicle)] = True
    before_station = site | (station & any(vehicle.may_chain_stations for vehicle in job.vehicles))
    return np.outer(site | station | start, site) | np.outer(before_station, station) | np.outer(station, end)


def _explain_missing(job: Job, location: str, missing: NDArray[np.bool_], strangers: list[Place]) -> str:
    legs = np.argwhere(missing)
    pairs = (f"{job.places[a].id!r} to {job.places[b].id!r}" for a, b in legs[:PAIRS_NAMED])
    named = some_of(pairs, PAIRS_NAMED, total=len(legs))
    hint = f" ({strangers[0].kind} {strangers[0].id!r} is nowhere in the file)" if strangers else ""
    return f"{location} lacks pairs that {job.label} needs on {job.date}: {named}{hint}; add a row for each"
