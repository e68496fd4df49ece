"""How far and how long it is between a job's places, and which way a truck drives."""

from collections.abc import Sequence

from shapely import LineString

from schemas.config.fleet import VehicleType
from tasks.job import Job
from tasks.travel.network import Travel
from tasks.travel.straight import straight_network


def measure_travel(job: Job) -> Travel:
    return dict.fromkeys((vehicle.id for vehicle in job.vehicles), straight_network(job))


def trace(job: Job, vehicle: VehicleType, places: Sequence[int]) -> LineString:
    """The line that the truck drives through these places, in lon and lat."""
    return LineString([(job.places[index].lon, job.places[index].lat) for index in places])
