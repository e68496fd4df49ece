"""A flight of several particles side by side, of which ever fewer go on as it cools."""

from collections.abc import Sequence

import numpy as np

from solver.plus.budget import Budget
from solver.plus.crew import Course, Crew, Landing
from solver.plus.particle import Terms
from solver.plus.snapshot import rank
from solver.problem import Tour

FIRST_CULL, LAST_CULL = 0.4, 0.8  # of the flight; after the last, one particle has all the work
FORM_MEMORY = 0.8  # per slice: a hot particle's objective is too noisy to judge it by one look


def fly_as_swarm(crew: Crew, budget: Budget, tours: Sequence[Tour], terms: Sequence[Terms], course: Course) -> Landing:
    """One particle for each of the terms."""
    everyone = swarm = crew.particles(len(terms))
    for particle, its_terms in zip(swarm, terms, strict=True):
        particle.set_terms(its_terms)
        particle.begin(tours)
    form = {particle: particle.objective for particle in swarm}
    for progress, work in budget.slices(course.share):
        survivors = len(everyone) ** np.interp(progress, (FIRST_CULL, LAST_CULL), (1, 0))
        swarm = sorted(swarm, key=form.__getitem__)[: round(survivors)]
        crew.run(swarm, course, progress, work)
        for particle in swarm:
            form[particle] = FORM_MEMORY * form[particle] + (1 - FORM_MEMORY) * particle.objective
        if any(course.is_met_by(particle.best) for particle in swarm):
            break
    return Landing(min((particle.best for particle in everyone), key=rank), swarm[0].tours)
