"""A flight of one large plan, whose shifts are searched in separate groups that are drawn anew every few slices."""

from collections.abc import Sequence
from itertools import chain, islice
from math import ceil
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.plus.budget import Budget
from solver.plus.crew import Course, Crew, Landing
from solver.plus.particle import Particle, Terms
from solver.plus.snapshot import Snapshot, rank, snapshot_of, tours_of
from solver.plus.tally import fleet_of
from solver.problem import Problem, Tour

HALVED_FROM_SITES = 1000
LEAST_SITES = 2500  # in each of more than two parts: the smaller they are, the slower spare hours pass between them
LEAST_SHIFTS = 3
WORK_PER_DIVISION = 3000  # per site: enough to dwarf the time that dividing takes


class Part(NamedTuple):
    tours: Sequence[Tour]
    sites: NDArray[np.int64]  # on those tours, or waiting


def count_parts(problem: Problem, tours: Sequence[Tour]) -> int:
    """A power of two. It never depends on the number of threads, or the plan would."""
    by_sites = max(2, problem.sites // LEAST_SITES) if problem.sites >= HALVED_FROM_SITES else 1
    return 2 ** int(np.log2(max(1, min(by_sites, len(tours) // LEAST_SHIFTS))))


def fly_in_parts(crew: Crew, budget: Budget, tours: Sequence[Tour], terms: Terms, course: Course) -> Landing:
    particles = crew.particles(count_parts(crew.problem, tours))
    for particle in particles:
        particle.set_terms(terms)
    particles[0].begin(tours)
    best, tours = particles[0].best, particles[0].tours
    slices = budget.slices(course.share)
    while not course.is_met_by(best) and (first := next(slices, None)):
        busy = particles[: count_parts(crew.problem, tours)]
        _hand_out(crew, tours, terms, busy)
        count = ceil(WORK_PER_DIVISION * crew.problem.sites / first[1])
        for progress, work in islice(chain([first], slices), count):
            crew.run(busy, course, progress, work)
        tours = [tour for particle in busy for tour in particle.tours]
        best = min(best, _joined(crew.problem, [particle.best for particle in busy]), key=rank)
    return Landing(best, tours)


def _hand_out(crew: Crew, tours: Sequence[Tour], terms: Terms, particles: Sequence[Particle]) -> None:
    parts = [Part(tours, np.arange(crew.problem.sites))]
    while len(parts) < len(particles):
        parts = [half for part in parts for half in _halves(crew, part)]
    spare_trucks = crew.draws.multinomial(terms.quota - fleet_of(crew.problem, tours), [1 / len(parts)] * len(parts))
    for particle, part, spare in zip(particles, parts, spare_trucks.T, strict=True):
        particle.engine.search.quota[:] = fleet_of(crew.problem, part.tours) + spare
        particle.begin(part.tours, part.sites)


def _halves(crew: Crew, part: Part) -> list[Part]:
    """Cut across the line between two random sites."""
    sites = crew.problem.sites
    one, other = (crew.problem.legs["km"][0, site, :sites] for site in crew.draws.choice(part.sites, 2, replace=False))
    side = one - other
    served = [places[places < sites] for places in (np.array(tour.places) for tour in part.tours)]
    order = np.argsort([side[its_sites].mean() for its_sites in served], kind="stable")
    waiting = np.setdiff1d(part.sites, np.concatenate(served), assume_unique=True)
    is_low = side[waiting] < np.median(side[part.sites])
    return [
        Part([part.tours[index] for index in half], np.concatenate([its_waiting, *(served[index] for index in half)]))
        for half, its_waiting in zip(np.array_split(order, 2), (waiting[is_low], waiting[~is_low]), strict=True)
    ]


def _joined(problem: Problem, plans: Sequence[Snapshot]) -> Snapshot:
    cost, waiting_worth = (sum(plan.score[field] for plan in plans) for field in ("cost", "waiting_worth"))
    return snapshot_of(problem, [tour for plan in plans for tour in tours_of(plan)], cost, waiting_worth)
