"""For its order of sites, drive each stretch of a trip in the direction that makes the trip cheapest."""

from math import inf

from solver.evaluation.objective import objective
from solver.evaluation.update import update_trip
from solver.native.jit import inlined, kernel
from solver.native.records import Record
from solver.operators.context import Context
from solver.problem import Problem
from solver.solution.links import set_way
from solver.solution.routes import Solution, is_depot, is_site, other_way
from solver.travel import leg, leg_cost

LEAST_GAIN = 1e-9  # for each stretch that is turned

Pair = tuple[int, int]  # a node's way now, and its other one


@kernel
def choose_directions(problem: Problem, solution: Solution, context: Context) -> None:
    """Of each trip that has changed since the last commit. Windows are not looked at, so a turn may be taken back."""
    for entry in range(solution.counts.touched):
        tip = solution.journal[entry]
        if is_site(problem, tip) or is_depot(problem, tip) or solution.nodes[tip].trip != tip:
            continue
        if _find_turns(problem, solution, context, tip):
            before = solution.totals.broken_shifts, objective(solution)
            _turn(problem, solution, context, tip)
            if (solution.totals.broken_shifts, objective(solution)) > before:
                _turn(problem, solution, context, tip)


@inlined
def _find_turns(problem: Problem, solution: Solution, context: Context, tip: int) -> bool:
    """A shortest path through both ways of each site. Marks those to turn in the scratch space; False if none."""
    trip, nodes = solution.trips[tip], solution.nodes
    shift = solution.shifts[trip.shift]
    truck = problem.trucks[shift.truck]
    per_s = truck.cost_per_s + (solution.prices.penalties.overrun_per_s if shift.overrun_s > 0 else 0.0)
    node, start = trip.first, nodes[nodes[trip.first].prev].way
    origins, costs = (start, start), (0.0, inf)
    for _ in range(trip.sites + 1):
        way, load_t = nodes[node].way, trip.tonnes - nodes[node].ahead_t
        other = other_way(problem, node, way) if node != tip and not solution.fixed[node] else way
        kept, kept_after_turn = _cheaper(problem, truck, (origins, costs), way, (load_t, per_s))
        turned, turned_after_turn = _cheaper(problem, truck, (origins, costs), other, (load_t, per_s))
        context.scratch[node].link = kept_after_turn + 2 * turned_after_turn
        origins, costs, node = (way, other), (kept, turned + LEAST_GAIN), nodes[node].next
    solution.counts.work += 3 * trip.sites
    node, is_turned, turns = tip, 0, 0
    for _ in range(trip.sites):
        is_turned, node = context.scratch[node].link >> is_turned & 1, nodes[node].prev
        context.scratch[node].station, turns = is_turned, turns + is_turned
    return turns > 0


@inlined
def _cheaper(
    problem: Problem, truck: Record, so_far: tuple[Pair, tuple[float, float]], way: int, terms: tuple[float, float]
) -> tuple[float, int]:
    """The least cost up to this way, and 1 if that comes from the other way of the node before."""
    (origins, costs), (load_t, per_s) = so_far, terms
    one, other = leg(problem, truck, origins[0], way), leg(problem, truck, origins[1], way)
    as_it_is = costs[0] + leg_cost(truck, one, load_t) + per_s * one.seconds
    turned = costs[1] + leg_cost(truck, other, load_t) + per_s * other.seconds
    return (turned, 1) if turned < as_it_is else (as_it_is, 0)


@kernel
def _turn(problem: Problem, solution: Solution, context: Context, tip: int) -> None:
    node = solution.trips[tip].first
    while node != tip:
        if context.scratch[node].station:
            set_way(solution, node, other_way(problem, node, solution.nodes[node].way))
        node = solution.nodes[node].next
    update_trip(problem, solution, tip, tip)
