"""Section 4.2: turn an order of the sites into trips and shifts, filling each truck and each day in turn."""

import numpy as np
from numpy.typing import NDArray

from solver.native.jit import inlined, kernel
from solver.native.records import Record
from solver.problem import SLACK_S, SLACK_T, Problem, Result, Route
from solver.travel import leg, leg_cost

Index = np.uint32  # unsigned, so that compiled code need not test for a negative index
Order = NDArray[Index]  # a permutation of the sites
Steps = NDArray[np.int8]  # for each position of an order, how its site is reached

SAME_TRIP, NEW_TRIP, NEW_SHIFT, SKIPPED = range(4)
# In a user's matrix a site may be within reach only by way of another. An order that misses it loses to any other.
SKIP_PENALTY = 1e12


@kernel
def decode(problem: Problem, order: Order, steps: Steps) -> float:
    """The total cost (Eq. 5) of serving the sites in this order. Fills `steps`."""
    truck = problem.trucks[0]
    depot, station = Index(truck.depot), Index(problem.sites)
    capacity_t, tipping_s = truck.capacity_t + SLACK_T, problem.places[station].work_s
    last_tip_s = truck.shift_s + SLACK_S - leg(problem, truck, station, depot).seconds - tipping_s
    cost, at, load_t, clock_s = 0.0, depot, 0.0, 0.0
    for position, site in enumerate(order):
        place = problem.places[site]
        last_arrival_s = last_tip_s - leg(problem, truck, site, station).seconds - place.work_s
        fits, to_tip = load_t + place.tonnes <= capacity_t, leg(problem, truck, at, station)
        if at != depot and fits and clock_s + leg(problem, truck, at, site).seconds <= last_arrival_s:
            steps[position] = SAME_TRIP
        elif (
            not fits
            and clock_s + to_tip.seconds + tipping_s + leg(problem, truck, station, site).seconds <= last_arrival_s
        ):
            steps[position] = NEW_TRIP
            cost += _tip_cost(problem, truck, to_tip, load_t)
            at, load_t, clock_s = station, 0.0, clock_s + to_tip.seconds + tipping_s
        elif leg(problem, truck, depot, site).seconds <= last_arrival_s:
            steps[position] = NEW_SHIFT
            cost += _closing_cost(problem, at, load_t, clock_s)
            at, load_t, clock_s = depot, 0.0, 0.0
        else:
            steps[position] = SKIPPED
            cost += SKIP_PENALTY
            continue
        there = leg(problem, truck, at, site)
        cost += leg_cost(truck, there, load_t) + truck.idle_cost_per_s * place.work_s
        at, load_t, clock_s = site, load_t + place.tonnes, clock_s + (there.seconds + place.work_s)
    return cost + _closing_cost(problem, at, load_t, clock_s)


def result_of(problem: Problem, order: Order) -> Result:
    steps = np.empty(len(order), np.int8)
    decode(problem, order, steps)
    served = order[steps != SKIPPED]
    cost = decode(problem, served, steps)
    station, shifts = problem.sites, list[list[int]]()
    for site, step in zip(served.tolist(), steps, strict=False):
        if step == NEW_SHIFT:
            shifts.append([])
        shifts[-1] += [station, site] if step == NEW_TRIP else [site]
    return Result(tuple(Route(0, (*places, station)) for places in shifts), float(cost))


@inlined
def _tip_cost(problem: Problem, truck: Record, haul: Record, load_t: float) -> float:
    station = problem.places[problem.sites]
    return leg_cost(truck, haul, load_t) + truck.idle_cost_per_s * station.work_s + station.fee_per_t * load_t


@inlined
def _closing_cost(problem: Problem, at: Index, load_t: float, clock_s: float) -> float:
    """The last tip, the way home, the truck and its hours; nothing if no truck has left yet."""
    truck, station = problem.trucks[0], problem.sites
    if at == truck.depot:
        return 0.0
    to_tip, home = leg(problem, truck, at, station), leg(problem, truck, station, truck.depot)
    shift_s = clock_s + to_tip.seconds + problem.places[station].work_s + home.seconds
    driving_cost = _tip_cost(problem, truck, to_tip, load_t) + leg_cost(truck, home, 0.0)
    return driving_cost + truck.fixed_cost + truck.cost_per_s * shift_s
