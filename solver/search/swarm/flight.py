"""One flight of a particle: cross its best plan with a donor's, repair the child, and keep it if it is cheaper."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import isclose
from random import Random

import numpy as np

from solver.native.jit import compiled_for
from solver.search.chain import Chain, Terms
from solver.search.odds import new_odds, note_draw, update_odds
from solver.search.swarm.crossover import Crossover, breed
from solver.search.swarm.family import new_family
from solver.solution.snapshot import Snapshot, snapshot_of

CROSSOVERS = range(len(Crossover))  # plain numbers, as the kernel takes them
CROSSOVER_SHARES = (0.45, 0.45, 0.1)  # of the work, by Crossover
REPAIR_SHARES = (0.15, 0.03, 0.02, 0.0, 0.4, 0.4)  # by search.strategies.Strategy: small moves repair a child best
REPAIR_STAGES = ((1.5, 0.0), (0.8, 0.5), (0.45, 0.92))  # heat, in last temperatures of a chain; progress, for penalties
REHEATING = 2  # times that heat, for a plan that was not crossed
WORK_PER_STAGE = 1000  # for each site in focus
GLOBAL_BEST_RATE = 0.1  # of the flights. More would soon leave no differences to learn from
FLIGHTS_PER_PERIOD = 50
SAME_COST = 1e-9  # relative


@dataclass
class Particle:
    best: Snapshot  # replaced and never changed, since other threads read it as a donor

    @property
    def cost(self) -> float:
        return float(self.best.score.cost)


class Flights:
    """Those of one lane, on its own chain."""

    def __init__(self, chain: Chain, terms: Terms, temperature: float, draws: np.random.Generator) -> None:
        self._chain, self._temperature = chain, temperature
        self._draws = Random(int(draws.integers(2**62)))  # NumPy's are slow for one number at a time
        self._family, self._child = new_family(chain.problem), snapshot_of(chain.problem)
        self._odds, self._flown, self._work_left = new_odds(CROSSOVER_SHARES), 0, 0
        self._breed = compiled_for(breed, chain.problem, chain.engine, self._family, 0, *[self._child] * 3)
        chain.set_terms(terms, REPAIR_SHARES)
        chain.set_members(terms.goal.sites)

    def run(self, particles: Sequence[Particle], donors: Sequence[Snapshot], work: int) -> None:
        """The donors are the whole swarm's plans, the best first."""
        self._work_left += work
        costs, counts = [float(donor.score.cost) for donor in donors], self._chain.engine.solution.counts
        while self._work_left > 0:
            particle = self._draws.choice(particles)
            others = [donor for donor in donors if donor is not particle.best] or donors
            donor = others[0] if self._draws.random() < GLOBAL_BEST_RATE else self._draws.choice(others)
            (crossover,), work_before = self._draws.choices(CROSSOVERS, self._odds.odds.tolist()), counts.work
            gain = self._keep_if_better(particle, self._fly(particle.best, donor, crossover), costs)
            self._note(crossover, counts.work - work_before, gain)

    def _fly(self, own: Snapshot, donor: Snapshot, crossover: int) -> Snapshot:
        chain = self._chain
        self._breed(chain.problem, chain.engine, self._family, crossover, own, donor, self._child)
        chain.begin_at(self._child)
        work = WORK_PER_STAGE * (3 + int(chain.engine.context.state.focused))
        temperature = self._temperature * (REHEATING if crossover == Crossover.NONE else 1)
        for heat, progress in REPAIR_STAGES:
            chain.run(heat * temperature, progress, work)
        return chain.best

    @staticmethod
    def _keep_if_better(particle: Particle, child: Snapshot, costs: Sequence[float]) -> float:
        """Returns the gain. A plan that another particle has already would teach the swarm nothing."""
        before, after = particle.cost, float(child.score.cost)
        if before - after <= SAME_COST * before or child.score.unassigned_worth > 0:
            return 0.0
        if any(isclose(cost, after, rel_tol=SAME_COST) for cost in costs):
            return 0.0
        particle.best = child
        return before - after

    def _note(self, crossover: int, work: int, gain: float) -> None:
        note_draw(self._odds, crossover, work, gain)
        self._work_left -= work
        self._flown += 1
        if self._flown % FLIGHTS_PER_PERIOD == 0:
            update_odds(self._odds)
