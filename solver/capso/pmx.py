"""Partially mapped crossover (Goldberg and Lingle 1985), done by swaps so that it needs no repair."""

from solver.capso.decoder import Index, Order
from solver.capso.mutations import swap
from solver.native.jit import inlined, kernel


@kernel
def pmx(order: Order, teacher: Order, first: int, last: int, position_of: Order) -> None:
    """Take over the teacher's sites from `first` to `last`. `position_of` is scratch."""
    index_positions(order, position_of)
    for position in range(first, last + 1):
        adopt(order, position_of, position, teacher[position])


@inlined
def index_positions(order: Order, position_of: Order) -> None:
    for position in range(len(order)):
        position_of[order[position]] = position


@inlined
def adopt(order: Order, position_of: Order, position: int, site: Index) -> None:
    """PMX on one position: the site that stood there goes where `site` came from."""
    origin, displaced = position_of[site], order[position]
    swap(order, position, origin)
    position_of[site], position_of[displaced] = position, origin
