"""A flight cools one or more particles from a high temperature to a low one."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from itertools import chain
from typing import NamedTuple

import numpy as np

from solver.plus.budget import Budget
from solver.plus.design import K, Design
from solver.plus.particle import Particle, Terms
from solver.plus.snapshot import Snapshot, snapshot_of, tours_of
from solver.plus.tally import fleet_of
from solver.plus.terrain import Terrain
from solver.problem import Problem, Tour
from solver.rng import seeded

SLICES_PER_DIVISION = 8
LEAST_WORK_FOR_A_THREAD = 200_000


class Course(NamedTuple):
    share: float  # of the whole budget
    hot: float
    cold: float
    good_enough: float = -np.inf  # the flight ends once a whole plan costs less


class Landing(NamedTuple):
    best: Snapshot  # without tours if the flight never saw a valid plan
    tours: Sequence[Tour]  # where the leading particle ended, valid or not


def rank(snapshot: Snapshot) -> tuple[float, float]:
    return round(float(snapshot.score.waiting_worth), 3), snapshot.score.cost


class Flights:
    def __init__(
        self, problem: Problem, terrain: Terrain, design: Design, budget: Budget, seed: int, pool: Executor | None
    ) -> None:
        self.problem, self.terrain, self.design, self.budget = problem, terrain, design, budget
        self._seed, self._pool = seed, pool
        self._draws = np.random.default_rng(seed)
        self.particles: list[Particle] = []

    def launch(self, count: int) -> list[Particle]:
        """Particles are used again, so that what they have learnt of the strategies is kept."""
        for number in range(len(self.particles), count):
            self.particles.append(Particle(self.problem, self.terrain, self.design, seeded(self._seed, number)))
        return self.particles[:count]

    def fly(self, tours: Sequence[Tour], terms: Sequence[Terms], course: Course) -> Landing:
        """One particle for each of the terms."""
        parts = min(self.problem.sites // K["part"], len(tours) // 3)
        if parts > 1:
            return self._fly_in_parts(tours, terms[0], course, 2 ** int(np.log2(parts)))
        return self._fly_as_swarm(tours, terms, course)

    def _fly_as_swarm(self, tours: Sequence[Tour], terms: Sequence[Terms], course: Course) -> Landing:
        everyone = swarm = self.launch(len(terms))
        for particle, its_terms in zip(swarm, terms, strict=True):
            particle.set_terms(its_terms)
            particle.begin(tours)
        form = {particle: particle.objective for particle in swarm}
        for progress, work in self.budget.slices(course.share):
            late = (progress - K["cull"]) / (K["cull_end"] - K["cull"])
            survivors = round(len(everyone) ** float(np.clip(1 - late, 0, 1)))
            swarm = sorted(swarm, key=form.__getitem__)[:survivors]
            guides = [self._guide(everyone) for _ in swarm]
            self._run(swarm, guides, course.hot * (course.cold / course.hot) ** progress, work)
            form.update({particle: 0.8 * form[particle] + 0.2 * particle.objective for particle in swarm})
            if min(rank(particle.best) for particle in swarm) < (0, course.good_enough):
                break
        return Landing(min((particle.best for particle in everyone), key=rank), swarm[0].tours)

    def _guide(self, swarm: Sequence[Particle]) -> Snapshot:
        teacher = swarm[self._draws.integers(len(swarm))]
        return teacher.frozen()

    def _fly_in_parts(self, tours: Sequence[Tour], terms: Terms, course: Course, count: int) -> Landing:
        """The shifts of a large district are searched in separate groups, drawn anew every few slices."""
        (whole,) = self.launch(1)
        whole.set_terms(terms)
        whole.begin(tours)
        best, tours, parts = whole.best, whole.tours, self.launch(count)
        for part in parts:
            part.set_terms(terms)
        slices = self.budget.slices(course.share)
        while rank(best) >= (0, course.good_enough) and (first := next(slices, None)):
            self._divide(tours, terms, parts)
            for _, (progress, work) in zip(range(SLICES_PER_DIVISION), chain([first], slices), strict=False):
                self._run(
                    parts, [part.best for part in parts], course.hot * (course.cold / course.hot) ** progress, work
                )
            tours = [tour for part in parts for tour in part.tours]
            best = min(best, self._joined([part.best for part in parts]), key=rank)
        return Landing(best, tours)

    def _divide(self, tours: Sequence[Tour], terms: Terms, parts: Sequence[Particle]) -> None:
        problem = self.problem
        groups = [(list(tours), np.arange(problem.sites))]
        while len(groups) < len(parts):
            groups = [half for group in groups for half in self._halves(*group)]
        spare, lucky = terms.quota - fleet_of(problem, tours), self._draws.integers(len(parts))
        for number, (part, (its_tours, sites)) in enumerate(zip(parts, groups, strict=True)):
            part.engine.search.quota[:] = fleet_of(problem, its_tours) + spare * (number == lucky)
            part.begin(its_tours, sites)

    def _halves(self, tours, sites):
        """Cut across the line between two random sites."""
        one, other = self._draws.choice(sites, 2, replace=False)
        side = (
            self.problem.legs["km"][0, one, : self.problem.sites]
            - self.problem.legs["km"][0, other, : self.problem.sites]
        )
        served = [np.array([place for place in tour.places if place < self.problem.sites]) for tour in tours]
        order = np.argsort([side[its_sites].mean() for its_sites in served], kind="stable")
        waiting = np.setdiff1d(sites, np.concatenate(served), assume_unique=True)
        low = side[waiting] < np.median(side[sites])
        return [
            ([tours[index] for index in half], np.concatenate([its_waiting, *(served[index] for index in half)]))
            for half, its_waiting in zip(np.array_split(order, 2), (waiting[low], waiting[~low]), strict=True)
        ]

    def _joined(self, bests: Sequence[Snapshot]) -> Snapshot:
        tours = [tour for best in bests for tour in tours_of(best)]
        cost, waiting_worth = (sum(best.score[field] for best in bests) for field in ("cost", "waiting_worth"))
        return snapshot_of(self.problem, tours, cost, waiting_worth)

    def _run(self, particles: Sequence[Particle], guides: Iterable[Snapshot], temperature: float, work: int) -> None:
        each = work // len(particles)
        apply: Callable = (
            self._pool.map if self._pool and len(particles) > 1 and each > LEAST_WORK_FOR_A_THREAD else map
        )
        list(apply(lambda particle, guide: particle.run(temperature, each, guide), particles, guides))
