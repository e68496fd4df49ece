"""Section 4.3.1: the four ways in which a particle learns. Each moves its order in place."""

from solver.capso.decoder import Order
from solver.capso.greedy_crossover import greedy_crossover
from solver.capso.mutations import multi_mutate, random_span, reverse_at_random
from solver.capso.pmx import adopt, index_positions, pmx
from solver.capso.state import Strategy, Swarm
from solver.native.jit import kernel
from solver.native.rng import below
from solver.problem import Problem


@kernel
def learn(problem: Problem, swarm: Swarm, particle: int, strategy: int) -> None:
    order = swarm.orders[particle]
    pbest, gbest = swarm.best_orders[particle], swarm.best_orders[swarm.tally[0].leader]
    if strategy == Strategy.GREEDY:
        reverse_at_random(swarm.rng, order)
        for teacher in (pbest, gbest):
            greedy_crossover(problem, order, teacher, below(swarm.rng, len(order)), swarm.scratch.rings)
        return
    multi_mutate(swarm.rng, order)
    if strategy == Strategy.MULTI_OPERATOR:
        _cross_at_random(swarm, order, pbest)
        _cross_at_random(swarm, order, gbest)
    elif strategy == Strategy.EXPLORING:
        learn_from_betters(swarm, particle)
    else:
        _cross_at_random(swarm, order, pbest)


@kernel
def learn_from_betters(swarm: Swarm, particle: int) -> None:
    """Each position draws a particle of its own, and follows that one's pbest if it is the cheaper."""
    order, position_of = swarm.orders[particle], swarm.scratch.position_of
    index_positions(order, position_of)
    for position in range(len(order)):
        teacher = below(swarm.rng, len(swarm.particles))
        if swarm.particles[teacher].best_cost < swarm.particles[particle].cost:
            adopt(order, position_of, position, swarm.best_orders[teacher, position])


@kernel
def _cross_at_random(swarm: Swarm, order: Order, teacher: Order) -> None:
    first, last = random_span(swarm.rng, len(order))
    pmx(order, teacher, first, last, swarm.scratch.position_of)
