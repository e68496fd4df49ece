"""Straight lines, lengthened by a detour factor."""

from scipy.spatial.distance import cdist

from tasks.job import Job
from tasks.project import project_m
from tasks.travel.network import Network


def straight_network(job: Job) -> Network:
    source = job.config.travel
    points = project_m(job.places) / 1000 * source.detour
    km = cdist(points, points)
    return Network(km, km * (60 / source.speed_kmh))
