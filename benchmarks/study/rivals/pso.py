"""Standard PSO on real numbers, with the constriction values of Clerc and Kennedy (2002)."""

import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from benchmarks.study.rivals.judge import Judge, evaluate, share_spent
from solver.capso.decoder import Index
from solver.native.rng import Rng, uniform

PARTICLES, INERTIA, PULL, TOP_SPEED = 200, 0.7298, 1.4962, 0.5

Keys = NDArray[np.float64]  # one for each site; the sites are served in the order of their keys


def pso(judge: Judge, rng: Rng) -> None:
    sites = judge.problem.sites
    keys = np.array([uniform(rng) for _ in range(PARTICLES * sites)]).reshape(PARTICLES, sites)
    speeds, best_keys, best_costs = np.zeros_like(keys), keys.copy(), np.full(PARTICLES, np.inf)
    while share_spent(judge) < 1:
        for particle in range(PARTICLES):
            cost = evaluate(judge, np.argsort(keys[particle]).astype(Index))
            if cost < best_costs[particle]:
                best_keys[particle], best_costs[particle] = keys[particle], cost
        leader = best_costs.argmin()
        for particle in range(PARTICLES):
            _fly(rng, keys[particle], speeds[particle], best_keys[particle], best_keys[leader])


@register_jitable
def _fly(rng: Rng, keys: Keys, speeds: Keys, pbest: Keys, gbest: Keys) -> None:
    for site in range(len(keys)):
        pull = uniform(rng) * (pbest[site] - keys[site]) + uniform(rng) * (gbest[site] - keys[site])
        speeds[site] = max(-TOP_SPEED, min(TOP_SPEED, INERTIA * speeds[site] + PULL * pull))
        keys[site] += speeds[site]
