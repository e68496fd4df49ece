"""Straight lines, lengthened by a detour factor."""

from scipy.spatial.distance import cdist

from tasks.model.job import Job
from tasks.travel.network import Network
from tasks.travel.projection import project_m


def straight_network(job: Job) -> Network:
    source = job.config.travel
    points = project_m(job.places) / 1000 * source.detour
    km = cdist(points, points)
    return Network(km, km * (60 / source.speed_kmh))
