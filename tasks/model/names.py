"""The `vehicle_id`s that trucks get."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from itertools import chain, count

from schemas.config.fleet import VehicleType
from tasks.model.plan import Plan


def free_id(vehicle: VehicleType, taken: Collection[str], reserved: Collection[str] = ()) -> str:
    """The first of the type's `names` that is free, a reserved one last; or else its id with the first free number."""
    names = sorted(vehicle.names, key=lambda name: name in reserved)
    numbered = (name for number in count(1) if (name := f"{vehicle.id}-{number}") not in reserved)
    return next(name for name in chain(names, numbered) if name not in taken)


def with_names_apart(plans: Iterable[Plan], taken: Iterable[str], crews: Collection[str]) -> Iterator[Plan]:
    """Plans are made side by side, each as if it had all `names`. Here each name goes to one of them.

    `taken` are the trucks of the day's other plans, and `crews` those that have a round on that day.
    """
    plans = list(plans)
    rounds = [{crew.vehicle_id for crew in plan.job.crews} for plan in plans]
    used = set(taken)
    for plan, own in zip(plans, rounds, strict=True):
        used.update(shift.vehicle_id for shift in plan.shifts if shift.vehicle_id in own)
    for plan, own in zip(plans, rounds, strict=True):
        shifts = list(plan.shifts)
        for index, shift in enumerate(shifts):
            if shift.vehicle.names and shift.vehicle_id not in own:
                shifts[index] = replace(shift, vehicle_id=free_id(shift.vehicle, used | own, crews))
                used.add(shifts[index].vehicle_id)
        yield replace(plan, shifts=tuple(shifts))
