"""Drive from one place to the next by way of a station, and tip there."""

from math import inf

from solver.evaluation.load import load_of, may_tip
from solver.evaluation.running_cost import work_cost
from solver.native.jit import inlined
from solver.native.records import Record, Records
from solver.operators.context import Context
from solver.operators.tipping_options import tipping_in
from solver.problem import Problem
from solver.solution.routes import NONE
from solver.solution.tipping import Tipping
from solver.travel import leg, leg_cost

Between = tuple[int, int]  # ways


@inlined
def tipping_cost(problem: Problem, truck: Record, station: int, between: Between, load_t: float) -> float:
    haul, onward = leg(problem, truck, between[0], station), leg(problem, truck, station, between[1])
    driving_cost = leg_cost(truck, haul, load_t) + leg_cost(truck, onward, 0.0)
    return driving_cost + work_cost(truck, problem.places[station]) + problem.places[station].fee_per_t * load_t


@inlined
def by_station(problem: Problem, truck: Record, station: int, between: Between) -> tuple[float, float]:
    """The km and the seconds."""
    haul, onward = leg(problem, truck, between[0], station), leg(problem, truck, station, between[1])
    return haul.km + onward.km, haul.seconds + problem.places[station].work_s + onward.seconds


@inlined
def cheapest_tipping(problem: Problem, context: Context, truck: Record, site: int, between: Between) -> Tipping:
    """For a full load of the site's stream, or of all in a split body, whatever the clock and the battery."""
    if truck.is_split:
        return _shortest_for_all(problem, context.neighbourhood.tippings[truck.type], truck, between)
    cheapest, lowest = problem.sites, inf  # if no station takes the stream, one that bars the trip
    for station in range(problem.sites, problem.sites + problem.stations):
        cost = tipping_cost(problem, truck, station, between, problem.access[truck.type, site].capacity_t)
        if cost < lowest and may_tip(problem.access[truck.type, station], load_of(problem.places[site])):
            cheapest, lowest = station, cost
    return Tipping(cheapest, 0)


@inlined
def _shortest_for_all(problem: Problem, options: Records, truck: Record, between: Between) -> Tipping:
    shortest, least_km = Tipping(problem.sites, 0), inf
    for option in options:
        if option.station != NONE and option.takes == options[0].takes:
            km = leg(problem, truck, between[0], option.station).km + leg(problem, truck, option.last, between[1]).km
            if km + option.inner_km < least_km:
                shortest, least_km = tipping_in(option), km + option.inner_km
    return shortest
