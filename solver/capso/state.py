"""The settings of a run, and the arrays that it works in."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.capso.decoder import Index, Order, Steps
from solver.capso.greedy_crossover import Rings
from solver.native.records import Records, record_type, records
from solver.native.rng import Rng, seeded


class Strategy(IntEnum):
    GREEDY = 0
    MULTI_OPERATOR = 1
    EXPLORING = 2
    EXPLOITING = 3


class Settings(NamedTuple):
    """The paper's values. Its variants in Table 2 each change one of the last three."""

    evaluations: int = 100_000
    particles: int = 200  # G
    local_trials: int = 10  # Y
    strategies: tuple[Strategy, ...] = tuple(Strategy)
    adaptive: bool = True  # False: the strategies stay equally likely


PARTICLE = record_type(
    cost=np.float64,
    best_cost=np.float64,
    # What the last learning step did, before the local search:
    strategy=np.int32,
    learnt_cost=np.float64,
    improved=np.bool_,
)
TALLY = record_type(evaluations=np.int64, turns=np.int64, leader=np.int64)


class Scratch(NamedTuple):
    steps: Steps
    trial: Order
    position_of: Order
    trip_starts: Order
    rings: Rings


class Swarm(NamedTuple):
    orders: NDArray[Index]  # [particle, position]
    best_orders: NDArray[Index]  # pbest; the leader's is gbest
    particles: Records  # PARTICLE
    weights: NDArray[np.float64]  # by strategy: its contribution plus epsilon (Eq. 16), or 0 if it is left out
    uses: NDArray[np.int64]  # by strategy
    tally: Records  # one TALLY
    rng: Rng
    scratch: Scratch


EPSILON = 0.01


def new_swarm(sites: int, settings: Settings, seed: int) -> Swarm:
    """A swarm that has not been scattered yet."""
    orders = np.tile(np.arange(sites, dtype=Index), (settings.particles, 1))
    particles = records(settings.particles, PARTICLE)
    particles["best_cost"] = np.inf
    return Swarm(
        orders=orders,
        best_orders=orders.copy(),
        particles=particles,
        weights=np.array([EPSILON * (strategy in settings.strategies) for strategy in Strategy]),
        uses=np.zeros(len(Strategy), np.int64),
        tally=records(1, TALLY),
        rng=seeded(seed),
        scratch=Scratch(
            steps=np.zeros(sites, np.int8),
            trial=np.zeros(sites, Index),
            position_of=np.zeros(sites, Index),
            trip_starts=np.zeros(sites, Index),
            rings=np.zeros((2, 2, sites), Index),
        ),
    )
