"""How many shifts each day has. A truck costs far more than annealing would stake on one move."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.calendar.chain import CalendarChain
from solver.native.records import Records
from solver.problem import Problem, Route
from solver.solution.routes import NONE, first_depot

PATIENCE = 2  # the looks at which a day may be overfull before it gets a further truck


class Shifts(NamedTuple):
    """Those of one day, in the order of its routes."""

    types: NDArray[np.int64]
    use: NDArray[np.float64]  # of the limit that each is nearest to; above 1 it is over

    @property
    def spare(self) -> float:
        return float((1 - self.use).sum())


def planned_s(trucks: Records) -> NDArray[np.float64]:
    """The hours that a truck is worth filling: with its overtime, if that is cheaper than another truck."""
    is_cheap = trucks["overtime_cost_per_s"] * trucks["shift_s"] < trucks["fixed_cost"]
    return np.where(is_cheap, trucks["longest_s"], trucks["shift_s"])


class FleetFitter:
    """Drops shifts while the cycle has hours to spare, and gives one back to a day that cannot shed its work."""

    def __init__(self, chain: CalendarChain, is_dear: NDArray[np.bool_]) -> None:
        """`is_dear` says by type whether its fixed cost is beyond what annealing changes by itself."""
        self._chain, self._is_dear = chain, is_dear
        self._overfull_for = np.zeros(len(chain.chains), np.int64)
        self._second_chances = np.ones(len(chain.chains), np.int64)

    def drop_spare_shifts(self, use: float) -> None:
        """Until the others would be fuller than this. The days with the most trucks go first, which levels them."""
        chain, refused = self._chain, set()
        while True:
            days = self._shifts()
            every_use = np.concatenate([shifts.use for shifts in days])
            candidates = [
                (len(shifts.use) + shifts.spare, -its_use, day, number)
                for day, shifts in enumerate(days)
                for number, (truck_type, its_use) in enumerate(zip(*shifts, strict=True))
                if self._may_drop(day, shifts, truck_type) and (day, truck_type) not in refused
            ]
            if not candidates or every_use.sum() > use * (len(every_use) - 1):
                return
            *_, day, number = max(candidates)
            if not chain.drop_shift(day, chain.routes(day)[number]):
                refused.add((day, days[day].types[number]))

    def level_days(self) -> None:
        """Hand a shift of the busiest day to the idlest that all its sites allow, if that has two trucks fewer."""
        chain, fleets = self._chain, self._chain.fleets
        trucks = fleets.sum(axis=1)
        busiest = int(trucks.argmax())
        for route in chain.routes(busiest):
            allowed = chain.rules.days["longest_gap"][[p for p in route.places if p < chain.problem.sites]].all(axis=0)
            days = np.flatnonzero(allowed & (fleets[:, route.truck] < chain.counts[route.truck]))
            idlest = int(days[trucks[days].argmin()]) if len(days) else busiest
            if trucks[idlest] + 2 <= trucks[busiest]:
                self._hand_over(route, busiest, idlest)
                return

    def _hand_over(self, route: Route, day: int, other_day: int) -> None:
        chain, truck_type = self._chain, route.truck
        fleet, floors = chain.fleets[:, truck_type], chain.floors[:, truck_type].copy()
        if floors[day] >= fleet[day]:  # it was overfull once, perhaps only because the whole cycle was
            if self._second_chances[day] == 0:
                return
            self._second_chances[day] -= 1
            self._set_floor(day, truck_type, fleet[day] - 1)
        self._set_floor(other_day, truck_type, fleet[other_day] + 1)
        chain.drop_shift(day, route)
        self._set_floor(other_day, truck_type, floors[other_day])

    def relieve_overfull_days(self, use: float) -> None:
        """A day that stays fuller than this keeps one more truck from now on."""
        chain, fleets = self._chain, self._chain.fleets
        for day, shifts in enumerate(self._shifts()):
            is_overfull = len(shifts.use) > 0 and shifts.use.mean() > use and self._is_over_a_limit(day)
            self._overfull_for[day] = self._overfull_for[day] + 1 if is_overfull else 0
            spare_types = [its for its in shifts.types[np.argsort(-shifts.use)] if fleets[day, its] < chain.counts[its]]
            if self._overfull_for[day] > PATIENCE and spare_types and len(chain.sites(day)) > len(shifts.use):
                self._set_floor(day, spare_types[0], fleets[day, spare_types[0]] + 1)
                self._overfull_for[day] = 0

    def hold(self) -> None:
        """Let no move send out another dear truck, as a high penalty would for a few kilos."""
        chain = self._chain
        chain.set_quotas(np.where(self._is_dear, np.maximum(chain.fleets, chain.floors), chain.counts))

    def _set_floor(self, day: int, truck_type: int, trucks: int) -> None:
        self._chain.floors[day, truck_type] = trucks
        self._chain.rebook(day)

    def _may_drop(self, day: int, shifts: Shifts, truck_type: int) -> bool:
        chain, trucks = self._chain, (shifts.types == truck_type).sum()
        is_paid_anyway = len(shifts.types) > 1 and trucks <= chain.problem.trucks[truck_type].min_count
        return bool(self._is_dear[truck_type] and trucks > chain.floors[day, truck_type] and not is_paid_anyway)

    def _is_over_a_limit(self, day: int) -> bool:
        totals = self._chain.chains[day].engine.solution.totals
        return bool(totals.overrun_shifts + totals.overloaded_shifts)

    def _shifts(self) -> list[Shifts]:
        problem, solutions = self._chain.problem, [chain.engine.solution for chain in self._chain.chains]
        return [_shifts_of(problem, its.shifts[first_depot(problem) : its.totals.depots_end]) for its in solutions]


def _shifts_of(problem: Problem, shifts: Records) -> Shifts:
    shifts = shifts[shifts["truck"] != NONE]
    trucks = problem.trucks[shifts["truck"]]
    most_stops = np.where(trucks["max_stops"] < problem.sites, trucks["max_stops"], np.inf)
    uses = [
        shifts["seconds"] / planned_s(trucks),
        shifts["km"] / trucks["max_km"],
        shifts["tonnes"] / trucks["max_day_t"],
        shifts["lifts"] / most_stops,
    ]
    return Shifts(shifts["truck"], np.max(uses, axis=0))
