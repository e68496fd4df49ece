"""Straight lines, lengthened by a detour factor."""

from collections.abc import Sequence

from scipy.spatial.distance import cdist
from shapely import LineString

from tasks.model.job import Job
from tasks.travel.network import Network
from tasks.travel.projection import project_m


def straight_network(job: Job) -> Network:
    source = job.config.travel
    points = project_m(job.places) / 1000 * source.detour
    km = cdist(points, points)
    return Network(km, km * (60 / source.speed_kmh))


def straight_line(job: Job, places: Sequence[int]) -> LineString:
    return LineString([(job.places[index].lon, job.places[index].lat) for index in places])
