"""Section 4.3.2: credit each strategy for the particles that it improved, the more the better they rank."""

import math

import numpy as np
from numpy.typing import NDArray

from solver.native.jit import inlined, kernel
from solver.native.records import Records


@kernel
def credit(particles: Records, weights: NDArray[np.float64]) -> None:
    """Add one generation's contributions (Eq. 14 and 15)."""
    size = len(particles)
    sum_of_logs = math.lgamma(size + 1)
    for index in range(size):
        if particles[index].improved and size > 1:
            weights[particles[index].strategy] += math.log(size - _rank(particles, index) + 1) / sum_of_logs


@inlined
def _rank(particles: Records, index: int) -> int:
    """1 for the cheapest; of equals, the earlier ranks first."""
    cost, rank = particles[index].learnt_cost, 1
    for other in range(len(particles)):
        other_cost = particles[other].learnt_cost
        rank += other_cost <= cost if other < index else other_cost < cost
    return rank
