"""Section 4.4: 2-opt on the trips with the most sites, judged by the total cost."""

from solver.capso.decoder import NEW_SHIFT, NEW_TRIP, Order, Steps, decode
from solver.capso.mutations import copy, random_span, reverse
from solver.capso.state import Scratch
from solver.native.jit import kernel
from solver.native.rng import Rng
from solver.problem import Problem


@kernel
def improve(problem: Problem, rng: Rng, order: Order, cost: float, trials: int, scratch: Scratch) -> float:
    """The order's cost after `trials` evaluations. scratch.steps must hold its decoding."""
    trips, length = longest_trips(scratch.steps, scratch.trip_starts)
    for _ in range(trials):
        copy(order, scratch.trial)
        for start in scratch.trip_starts[:trips]:
            first, last = random_span(rng, length)
            reverse(scratch.trial, start + first, start + last)
        trial_cost = decode(problem, scratch.trial, scratch.steps)
        if trial_cost < cost:
            copy(scratch.trial, order)
            cost = trial_cost
            trips, length = longest_trips(scratch.steps, scratch.trip_starts)
    return cost


@kernel
def longest_trips(steps: Steps, starts: Order) -> tuple[int, int]:
    """How many trips have the most sites, and how many sites that is. Fills `starts` with their first positions."""
    trips, longest, start = 0, 0, 0
    for end in range(1, len(steps) + 1):
        if end == len(steps) or steps[end] == NEW_TRIP or steps[end] == NEW_SHIFT:
            if end - start > longest:
                trips, longest = 0, end - start
            if end - start == longest:
                starts[trips] = start
                trips += 1
            start = end
    return trips, longest
