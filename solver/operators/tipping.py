"""Drive from one place to the next by way of a station, and tip there."""

from math import inf

from solver.evaluation.load import load_of, may_tip
from solver.native.jit import inlined
from solver.native.records import Record
from solver.problem import Problem
from solver.travel import leg, leg_cost

Between = tuple[int, int]


@inlined
def tipping_cost(problem: Problem, truck: Record, station: int, between: Between, load_t: float) -> float:
    haul, onward = leg(problem, truck, between[0], station), leg(problem, truck, station, between[1])
    driving_cost = leg_cost(problem, truck, haul, load_t) + leg_cost(problem, truck, onward, 0.0)
    return driving_cost + problem.places[station].work_cost + problem.places[station].fee_per_t * load_t


@inlined
def by_station(problem: Problem, truck: Record, station: int, between: Between) -> tuple[float, float]:
    """The km and the seconds."""
    haul, onward = leg(problem, truck, between[0], station), leg(problem, truck, station, between[1])
    return haul.km + onward.km, haul.seconds + problem.places[station].work_s + onward.seconds


@inlined
def cheapest_station(problem: Problem, truck: Record, between: Between) -> int:
    """For a full load of the first place's stream, whatever the clock. If none takes it, one that bars the trip."""
    cheapest, lowest, site = problem.sites, inf, between[0]
    for station in range(problem.sites, problem.sites + problem.stations):
        cost = tipping_cost(problem, truck, station, between, problem.access[truck.type, site].capacity_t)
        if cost < lowest and may_tip(problem.access[truck.type, station], load_of(problem.places[site])):
            cheapest, lowest = station, cost
    return cheapest
