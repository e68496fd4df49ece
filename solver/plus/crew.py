"""The particles of one search, and the threads that run them."""

from collections.abc import Sequence
from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

from solver.plus.design import Design
from solver.plus.particle import Particle
from solver.plus.snapshot import Snapshot
from solver.plus.terrain import terrain_of
from solver.problem import Problem, Tour
from solver.rng import seeded

LEAST_WORK_FOR_A_THREAD = 50_000


class Course(NamedTuple):
    """A flight cools from one temperature to another."""

    share: float  # of the whole budget
    hot: float
    cold: float
    good_enough: float  # the flight ends once a plan serves every site for less

    def temperature(self, progress: float) -> float:
        return self.hot * (self.cold / self.hot) ** progress

    def is_met_by(self, plan: Snapshot) -> bool:
        return bool(plan.score.waiting_worth == 0 and plan.score.cost < self.good_enough)


class Landing(NamedTuple):
    best: Snapshot  # without tours if the flight never saw a valid plan
    tours: Sequence[Tour]  # where the flight ended, valid or not


class Crew:
    def __init__(self, problem: Problem, design: Design, seed: int, threads: Executor | None = None) -> None:
        self.problem, self.design = problem, design
        self.draws = np.random.default_rng(seed)
        self._terrain, self._seed, self._threads = terrain_of(problem), seed, threads
        self._particles: list[Particle] = []

    @property
    def moves(self) -> int:
        return sum(particle.moves for particle in self._particles)

    def particles(self, count: int) -> list[Particle]:
        """The same ones for every flight, since a large district's arrays are slow to allocate."""
        for number in range(len(self._particles), count):
            self._particles.append(Particle(self.problem, self._terrain, self.design, seeded(self._seed, number)))
        return self._particles[:count]

    def run(self, particles: Sequence[Particle], course: Course, progress: float, work: int) -> None:
        """One slice. Particles share nothing that changes, so the threads' order cannot matter."""
        each = work // len(particles)

        def run_one(particle: Particle) -> None:
            particle.run(course.temperature(progress), progress, each)

        if self._threads and len(particles) > 1 and each > LEAST_WORK_FOR_A_THREAD:
            list(self._threads.map(run_one, particles))
        else:
            list(map(run_one, particles))
