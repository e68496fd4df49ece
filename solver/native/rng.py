"""SplitMix64 with explicit state, so that a seed fixes the plan whatever other threads draw."""

import numpy as np
from numpy.typing import NDArray

from solver.native.jit import inlined, kernel

Rng = NDArray[np.uint64]


def seeded(*seed: int) -> Rng:
    return np.asarray(np.random.SeedSequence(seed).generate_state(1, np.uint64), np.uint64)


@inlined
def uniform(rng: Rng) -> float:
    """A number in [0, 1)."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = rng[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11))) / 2.0**53


@inlined
def below(rng: Rng, bound: int) -> int:
    """A whole number in [0, bound)."""
    return int(uniform(rng) * bound)


@inlined
def kept_of(rng: Rng, chosen: int, latest: int, seen: int) -> int:
    """One step of reservoir sampling: each of the values `seen` so far is then as likely as the next."""
    return latest if below(rng, seen) == 0 else chosen


@kernel
def shuffle(rng: Rng, values: NDArray[np.integer]) -> None:
    for last in range(len(values) - 1, 0, -1):
        other = below(rng, last + 1)
        values[last], values[other] = values[other], values[last]


@kernel
def roulette(rng: Rng, weights: NDArray[np.float64]) -> int:
    """An index, drawn in proportion to its weight."""
    total = 0.0
    for weight in weights:
        total += weight
    remaining, chosen = uniform(rng) * total, 0
    for index in range(len(weights)):
        if weights[index] > 0 and remaining >= 0:
            remaining -= weights[index]
            chosen = index
    return chosen
