"""The mutations that stand in for a particle's inertia (section 4.3.1). Each changes the order in place."""

from solver.capso.decoder import Order
from solver.native.jit import inlined, kernel
from solver.native.rng import Rng, below


@inlined
def copy(source: Order, target: Order) -> None:
    for position in range(len(source)):
        target[position] = source[position]


@inlined
def two_positions(rng: Rng, length: int) -> tuple[int, int]:
    """Two positions, which differ unless there is only one."""
    first = below(rng, length)
    return first, (first + 1 + below(rng, length - 1)) % length


@inlined
def random_span(rng: Rng, length: int) -> tuple[int, int]:
    """A first and a last position."""
    one, other = two_positions(rng, length)
    return min(one, other), max(one, other)


@inlined
def swap(order: Order, one: int, other: int) -> None:
    order[one], order[other] = order[other], order[one]


@inlined
def reverse(order: Order, first: int, last: int) -> None:
    for offset in range((last - first + 1) // 2):
        swap(order, first + offset, last - offset)


@inlined
def insert(order: Order, origin: int, destination: int) -> None:
    """Take the site at `origin` out, and put it back so that it stands at `destination`."""
    step = 1 if origin < destination else -1
    for position in range(origin, destination, step):
        swap(order, position, position + step)


@kernel
def reverse_at_random(rng: Rng, order: Order) -> None:
    first, last = random_span(rng, len(order))
    reverse(order, first, last)


@kernel
def multi_mutate(rng: Rng, order: Order) -> None:
    """A swap, a reversal or an insertion, each as likely as the others."""
    kind = below(rng, 3)
    one, other = two_positions(rng, len(order))
    if kind == 0:
        swap(order, one, other)
    elif kind == 1:
        reverse(order, min(one, other), max(one, other))
    else:
        insert(order, one, other)
