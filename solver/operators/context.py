"""What one chain searches with: its prices, its limits and its scratch space."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.native.jit import inlined
from solver.native.records import Record, Records, record_type, records
from solver.native.rng import Rng
from solver.operators.neighbourhood import Neighbourhood
from solver.problem import Problem
from solver.solution.routes import Solution, unassigned_ring

DIALS = record_type(
    temperature=np.float64,
    overload_price=np.float64,
    overtime_price=np.float64,
    waiting_price_step=np.float64,  # what a site's price gains for each period spent waiting
    overload_price_limit=np.float64,
    overtime_price_limit=np.float64,
    adapts=np.bool_,  # false: the prices forbid what they price
    squeezes=np.bool_,  # whether the price of overtime may pass its limit to free a plan that is stuck
    members=np.int64,
    sweep=np.int64,  # where among the members the last move started
    pooled=np.int64,
    listed=np.int64,
    stamp=np.int64,
)
# The cheapest way found so far to insert a site: before a node; with a station, as a trip of its own before that
# node; with a truck too, as a new shift.
INSERTION = record_type(price=np.float64, strained=np.bool_, before=np.int64, station=np.int64, truck=np.int64)
# `stamp` marks a node as seen; the other fields serve one sort or one split at a time.
SCRATCH = record_type(stamp=np.int64, key=np.float64, node=np.int64, link=np.int64, station=np.int64)


class Context(NamedTuple):
    neighbourhood: Neighbourhood
    rng: Rng
    dials: Record  # DIALS
    insertion: Record  # INSERTION
    quota: NDArray[np.int64]  # trucks that may be used, by type
    truck_price: NDArray[np.float64]  # by type: the fixed cost, or 0 where the quota counts as paid for
    members: NDArray[np.int64]  # the first dials.members are the sites in play
    unassigned_price: NDArray[np.float64]  # by site
    pool: NDArray[np.int64]  # the first dials.pooled are sites taken out and not yet put back
    listed: NDArray[np.int64]  # the first dials.listed are trips worth a look
    scratch: Records  # SCRATCH, by node


def new_context(problem: Problem, neighbourhood: Neighbourhood, rng: Rng) -> Context:
    nodes = unassigned_ring(problem) + 1
    return Context(
        neighbourhood=neighbourhood,
        rng=rng,
        dials=records(1, DIALS)[0],
        insertion=records(1, INSERTION)[0],
        quota=problem.trucks["count"].astype(np.int64),
        truck_price=problem.trucks["fixed_cost"].copy(),
        members=np.zeros(problem.sites, np.int64),
        unassigned_price=neighbourhood.worth.copy(),
        pool=np.zeros(problem.sites, np.int64),
        listed=np.zeros(nodes, np.int64),
        scratch=records(nodes, SCRATCH),
    )


@inlined
def money(solution: Solution, search: Context) -> float:
    cost = solution.totals.running_cost
    for truck in range(len(search.truck_price)):
        cost += search.truck_price[truck] * solution.trucks_used[truck]
    return cost


@inlined
def objective(solution: Solution, search: Context) -> float:
    """What the search lowers: money, and a price on all that keeps the plan from being valid and whole."""
    totals, dials = solution.totals, search.dials
    strain = dials.overload_price * totals.overload_t + dials.overtime_price * totals.overtime_s
    return money(solution, search) + strain + totals.unassigned_price


@inlined
def first_sight(search: Context, node: int) -> bool:
    """True once for each node until the next call of forget_sights()."""
    mark = search.scratch[node]
    unseen = mark.stamp != search.dials.stamp
    mark.stamp = search.dials.stamp
    return unseen


@inlined
def forget_sights(search: Context) -> None:
    search.dials.stamp += 1


@inlined
def list_trip(search: Context, tip: int) -> None:
    search.listed[search.dials.listed] = tip
    search.dials.listed += 1
