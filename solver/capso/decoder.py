"""Section 4.2: turn an order of the sites into trips and shifts, filling each truck and each day in turn."""

import numpy as np
from numpy.typing import NDArray

from solver.jit import inlined, kernel
from solver.problem import SLACK_S, SLACK_T, Problem, Result, Tour, leg_cost
from solver.records import Record

Order = NDArray[np.int32]  # a permutation of the sites
Steps = NDArray[np.int8]  # for each position of an order, how its site is reached

SAME_TRIP, NEW_TRIP, NEW_SHIFT, SKIPPED = range(4)
# In a user's matrix a site may be within reach only by way of another. An order that misses it loses to any other.
SKIP_PENALTY = 1e12


@kernel
def decode(problem: Problem, order: Order, steps: Steps) -> float:
    """The total cost (Eq. 5) of serving the sites in this order. Fills `steps`."""
    truck, station = problem.trucks[0], problem.sites
    legs, tipping_s = problem.legs[truck.network], problem.places[station].work_s
    last_tip_s = truck.shift_s + SLACK_S - legs[station, truck.depot].seconds - tipping_s
    cost, at, load_t, clock_s = 0.0, truck.depot, 0.0, 0.0
    for position in range(len(order)):
        site = order[position]
        place = problem.places[site]
        last_arrival_s = last_tip_s - legs[site, station].seconds - place.work_s
        fits = load_t + place.tonnes <= truck.capacity_t + SLACK_T
        tipped_s = clock_s + legs[at, station].seconds + tipping_s
        if at != truck.depot and fits and clock_s + legs[at, site].seconds <= last_arrival_s:
            steps[position] = SAME_TRIP
        elif not fits and tipped_s + legs[station, site].seconds <= last_arrival_s:
            steps[position] = NEW_TRIP
            cost += _call_cost(problem, truck, at, station, load_t)
            at, load_t, clock_s = station, 0.0, tipped_s
        elif legs[truck.depot, site].seconds <= last_arrival_s:
            steps[position] = NEW_SHIFT
            cost += _closing_cost(problem, truck, at, load_t) + truck.fixed_cost
            at, load_t, clock_s = truck.depot, 0.0, 0.0
        else:
            steps[position] = SKIPPED
            cost += SKIP_PENALTY
            continue
        cost += _call_cost(problem, truck, at, site, load_t)
        at, load_t, clock_s = site, load_t + place.tonnes, clock_s + (legs[at, site].seconds + place.work_s)
    return cost + _closing_cost(problem, truck, at, load_t)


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
    return Result(tuple(Tour(0, (*places, station)) for places in shifts), float(cost))


@inlined
def _call_cost(problem: Problem, truck: Record, origin: int, destination: int, load_t: float) -> float:
    """Driving to a place and working there."""
    leg, place = problem.legs[truck.network, origin, destination], problem.places[destination]
    time_cost = truck.cost_per_s * (leg.seconds + place.work_s)
    return leg_cost(problem, truck, leg, load_t) + time_cost + place.work_cost + place.fee_per_t * load_t


@inlined
def _closing_cost(problem: Problem, truck: Record, at: int, load_t: float) -> float:
    """The last tip and the way home; nothing if no truck has left yet."""
    if at == truck.depot:
        return 0.0
    station = problem.sites
    return _call_cost(problem, truck, at, station, load_t) + _call_cost(problem, truck, station, truck.depot, 0.0)
