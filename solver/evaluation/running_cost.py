"""What driving and lifting cost, in fuel or power and in carbon."""

from typing import NamedTuple

from solver.native.jit import inlined
from solver.native.records import Record


class Driven(NamedTuple):
    km: float
    t_km: float  # of the load
    drag_mj: float
    work_s: float
    lifts: int


@inlined
def running_cost(truck: Record, driven: Driven) -> float:
    """Without wages and fees."""
    moving = truck.cost_per_km * driven.km + truck.cost_per_t_km * driven.t_km + truck.cost_per_mj * driven.drag_mj
    return moving + truck.idle_cost_per_s * driven.work_s + truck.cost_per_lift * driven.lifts


@inlined
def work_cost(truck: Record, place: Record) -> float:
    """Of lifting or tipping there. A stretch's own tonnes ride half of it."""
    return running_cost(truck, Driven(0.0, place.tonnes * place.along_km / 2, 0.0, place.work_s, place.lifts + 0))
