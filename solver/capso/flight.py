"""Algorithms 1 and A2: the main loop."""

from solver.capso.contribution import credit
from solver.capso.decoder import decode
from solver.capso.local_search import improve
from solver.capso.mutations import copy
from solver.capso.state import Swarm
from solver.capso.strategies import learn
from solver.native.jit import entry_point, kernel
from solver.native.rng import roulette, shuffle
from solver.problem import Problem


@entry_point
def fly(problem: Problem, swarm: Swarm, local_trials: int, adaptive: bool, pause_at: int, stop_at: int) -> None:
    """Give the particles turns until `pause_at` evaluations are spent. Only `stop_at` ever cuts a turn short."""
    tally, size = swarm.tally[0], len(swarm.particles)
    while tally.evaluations < min(pause_at, stop_at):
        generation, particle = divmod(tally.turns, size)
        if generation == 0:
            _scatter(problem, swarm, particle)
        else:
            _move(problem, swarm, particle, min(local_trials, stop_at - tally.evaluations - 1))
        _update_bests(swarm, particle)
        if adaptive and particle == size - 1:
            credit(swarm.particles, swarm.weights)
        tally.turns += 1


@kernel
def _scatter(problem: Problem, swarm: Swarm, particle: int) -> None:
    shuffle(swarm.rng, swarm.orders[particle])
    swarm.particles[particle].cost = decode(problem, swarm.orders[particle], swarm.scratch.steps)
    swarm.tally[0].evaluations += 1


@kernel
def _move(problem: Problem, swarm: Swarm, particle: int, trials: int) -> None:
    order, state = swarm.orders[particle], swarm.particles[particle]
    state.strategy = roulette(swarm.rng, swarm.weights)
    learn(problem, swarm, particle, state.strategy)
    state.learnt_cost = decode(problem, order, swarm.scratch.steps)
    state.improved = state.learnt_cost < state.cost
    state.cost = improve(problem, swarm.rng, order, state.learnt_cost, trials, swarm.scratch)
    swarm.uses[state.strategy] += 1
    swarm.tally[0].evaluations += 1 + trials


@kernel
def _update_bests(swarm: Swarm, particle: int) -> None:
    state, tally = swarm.particles[particle], swarm.tally[0]
    if state.cost < state.best_cost:
        state.best_cost = state.cost
        copy(swarm.orders[particle], swarm.best_orders[particle])
        if state.cost < swarm.particles[tally.leader].best_cost:
            tally.leader = particle
