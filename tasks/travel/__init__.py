"""How far and how long it is between a job's places, and which way a truck drives."""

from collections.abc import Sequence

from shapely import LineString

from schemas.config.fleet import VehicleType
from tasks.job import Job
from tasks.travel.files import content_digest, digest
from tasks.travel.matrix import matrix_network
from tasks.travel.network import Travel
from tasks.travel.straight import straight_network


def require_travel(job: Job) -> None:
    """Raise InputError for what would stop measure_travel(), as far as that is quick to tell."""
    if location := job.config.travel.matrix:
        matrix_network(job, location)


def travel_digest(job: Job) -> str:
    """Changes when the job's travel may have, and not when a file is only moved or touched."""
    source = job.config.travel
    places = [(place.id, place.lon, place.lat) for place in job.places]
    if source.matrix:
        return digest(places, content_digest(source.matrix, "matrix"))
    return digest(places, float(source.speed_kmh), float(source.detour))


def measure_travel(job: Job) -> Travel:
    location = job.config.travel.matrix
    network = matrix_network(job, location) if location else straight_network(job)
    return dict.fromkeys((vehicle.id for vehicle in job.vehicles), network)


def trace(job: Job, vehicle: VehicleType, places: Sequence[int]) -> LineString:
    """The line that the truck drives through these places, in lon and lat."""
    return LineString([(job.places[index].lon, job.places[index].lat) for index in places])
