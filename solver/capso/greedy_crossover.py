"""Algorithm A1: walk through two parents in one direction, always to the cheaper of their next sites."""

from numpy.typing import NDArray

from solver.capso.decoder import Index, Order
from solver.native.jit import inlined, kernel
from solver.problem import Problem
from solver.travel import leg, leg_cost

Rings = NDArray[Index]  # [parent, side, site]: the nearest site on that side which is not yet taken
LEFT, RIGHT = range(2)


@kernel
def greedy_crossover(problem: Problem, order: Order, teacher: Order, start: int, rings: Rings) -> None:
    """Replace `order` by its child with the teacher, which begins at the site `start`. `rings` is scratch."""
    _link(rings, 0, teacher)
    _link(rings, 1, order)
    site = Index(start)
    left, right = _cheaper_neighbour(problem, rings, LEFT, site), _cheaper_neighbour(problem, rings, RIGHT, site)
    side = LEFT if _transport_cost(problem, site, left) <= _transport_cost(problem, site, right) else RIGHT
    for position in range(len(order)):
        order[position] = site
        _unlink(rings, site)
        site = _cheaper_neighbour(problem, rings, side, site)


@inlined
def _link(rings: Rings, parent: int, order: Order) -> None:
    before = order[-1]
    for site in order:
        rings[parent, LEFT, site], rings[parent, RIGHT, before] = before, site
        before = site


@inlined
def _unlink(rings: Rings, site: Index) -> None:
    """The site itself still points at its neighbours afterwards."""
    for parent in range(2):
        left, right = rings[parent, LEFT, site], rings[parent, RIGHT, site]
        rings[parent, RIGHT, left], rings[parent, LEFT, right] = right, left


@inlined
def _cheaper_neighbour(problem: Problem, rings: Rings, side: int, site: Index) -> Index:
    taught, own = rings[0, side, site], rings[1, side, site]
    if taught == own:  # the usual case once the swarm converges
        return own
    return taught if _transport_cost(problem, site, taught) <= _transport_cost(problem, site, own) else own


@inlined
def _transport_cost(problem: Problem, origin: Index, destination: Index) -> float:
    truck = problem.trucks[0]
    return leg_cost(truck, leg(problem, truck, origin, destination), 0.0)
