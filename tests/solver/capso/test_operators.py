"""Each operator against a slow, obvious twin on lists."""

import math
from collections import Counter
from itertools import combinations, groupby, permutations

import numpy as np
import pytest

from solver.capso.contribution import credit
from solver.capso.decoder import NEW_SHIFT, NEW_TRIP, SAME_TRIP, Index, decode, result_of
from solver.capso.greedy_crossover import greedy_crossover
from solver.capso.local_search import improve, longest_trips
from solver.capso.mutations import insert, multi_mutate, random_span, reverse
from solver.capso.pmx import pmx
from solver.capso.state import PARTICLE, Settings, Strategy, new_swarm
from solver.capso.strategies import learn, learn_from_betters
from solver.native.records import records
from solver.native.rng import below, seeded
from solver.travel import leg_cost
from tests.solver.capso.districts import order_of, random_district

SITES = 12


@pytest.fixture(autouse=True)
def _wrapping_integers():
    with np.errstate(over="ignore"):
        yield


@pytest.fixture(params=range(12))
def seed(request):
    return request.param


def random_orders(seed, count):
    random = np.random.default_rng(seed)
    return np.array([random.permutation(SITES) for _ in range(count)], Index)


def slow_reverse(sites, first, last):
    return sites[:first] + sites[first : last + 1][::-1] + sites[last + 1 :]


def slow_pmx(sites, teacher, first, last):
    mapping = dict(zip(teacher[first : last + 1], sites[first : last + 1], strict=True))
    child = []
    for position, site in enumerate(sites):
        while site in mapping and not first <= position <= last:
            site = mapping[site]
        child.append(teacher[position] if first <= position <= last else site)
    return child


def slow_greedy_crossover(problem, sites, teacher, site):
    parents, child, sides = [list(teacher), list(sites)], [], (-1, 1)
    while True:
        child.append(site)
        candidates = [(p[(p.index(site) + side) % len(p)], side) for side in sides for p in parents]
        for parent in parents:
            parent.remove(site)
        if not parents[0]:
            return child
        legs = problem.legs[0, site]
        costs = [leg_cost(problem.trucks[0], legs[candidate], 0) for candidate, _ in candidates]
        site, side = candidates[np.argmin(costs)]
        sides = (side,)


def test_reversal_and_insertion():
    for one, other in permutations(range(5), 2):
        order, expected = order_of(*range(5)), list(range(5))
        insert(order, one, other)
        expected.insert(other, expected.pop(one))
        assert order.tolist() == expected
    for first, last in combinations(range(5), 2):
        order = order_of(*range(5))
        reverse(order, first, last)
        assert order.tolist() == slow_reverse(list(range(5)), first, last)


def test_the_three_mutations_are_equally_likely():
    rng, seen = seeded(1), Counter()
    for _ in range(6000):
        order = order_of(0, 1, 2, 3)
        multi_mutate(rng, order)
        seen[tuple(order.tolist())] += 1
    assert seen[0, 1, 2, 3] == 0
    # Only one kind gives each: swapping the ends, reversing all, and moving an end to the other end.
    shares = [seen[3, 1, 2, 0], seen[3, 2, 1, 0], seen[1, 2, 3, 0] + seen[3, 0, 1, 2]]
    assert shares == pytest.approx([6000 / 3 / 6] * 3, rel=0.15)


def test_pmx_is_the_textbook_crossover(seed):
    start, teacher = random_orders(seed, 2)
    for first, last in combinations(range(SITES), 2):
        order = start.copy()
        pmx(order, teacher, first, last, np.zeros_like(order))
        assert order.tolist() == slow_pmx(start.tolist(), teacher.tolist(), first, last)


def test_greedy_crossover_is_algorithm_a1(seed):
    problem, (start, teacher) = random_district(seed, SITES).problem, random_orders(seed, 2)
    for site in range(SITES):
        order = start.copy()
        greedy_crossover(problem, order, teacher, site, np.zeros((2, 2, SITES), Index))
        assert order.tolist() == slow_greedy_crossover(problem, start.tolist(), teacher.tolist(), site)


def scattered_swarm(seed):
    """Particle 0 costs 25, and only the pbests of particles 0 and 1 are cheaper. Particle 1 leads."""
    swarm = new_swarm(SITES, Settings(particles=4), seed)
    swarm.orders[:], swarm.best_orders[:] = random_orders(seed, 8).reshape(2, 4, SITES)
    swarm.particles["cost"], swarm.particles["best_cost"], swarm.tally["leader"] = 25, [20, 10, 30, 40], 1
    return swarm


def slow_exploration(rng, sites, swarm):
    for position in range(SITES):
        if (teacher := below(rng, 4)) in (0, 1):
            sites = slow_pmx(sites, swarm.best_orders[teacher].tolist(), position, position)
    return sites


def test_each_position_explores_a_cheaper_pbest(seed):
    swarm = scattered_swarm(seed)
    expected = slow_exploration(swarm.rng.copy(), swarm.orders[0].tolist(), swarm)
    learn_from_betters(swarm, 0)
    assert swarm.orders[0].tolist() == expected


@pytest.mark.parametrize("strategy", Strategy)
def test_each_strategy_mutates_and_then_follows_its_teachers(seed, strategy):
    problem, swarm = random_district(seed, SITES).problem, scattered_swarm(seed)
    rng, order, (pbest, gbest) = swarm.rng.copy(), swarm.orders[0].copy(), swarm.best_orders[:2].tolist()
    if strategy == Strategy.GREEDY:
        expected = slow_reverse(order.tolist(), *random_span(rng, SITES))
        for teacher in (pbest, gbest):
            expected = slow_greedy_crossover(problem, expected, teacher, below(rng, SITES))
    else:
        multi_mutate(rng, order)
        expected = slow_exploration(rng, order.tolist(), swarm) if strategy == Strategy.EXPLORING else order.tolist()
        for teacher in {Strategy.MULTI_OPERATOR: [pbest, gbest], Strategy.EXPLOITING: [pbest]}.get(strategy, []):
            expected = slow_pmx(expected, teacher, *random_span(rng, SITES))
    learn(problem, swarm, 0, strategy)
    assert swarm.orders[0].tolist() == expected


def test_contributions_by_hand():
    particles, weights = records(4, PARTICLE), np.ones(4)
    particles["learnt_cost"] = [20, 10, 20, 30]  # ranks 2, 1, 3, 4
    particles["strategy"], particles["improved"] = [0, 1, 0, 2], [True, False, True, True]
    credit(particles, weights)
    assert weights.tolist() == pytest.approx([1 + (math.log(3) + math.log(2)) / math.log(24), 1, 1, 1])


def test_the_longest_trips_of_figure_3():
    lengths = [(NEW_SHIFT, 3), (NEW_TRIP, 5), (NEW_SHIFT, 5), (NEW_TRIP, 3)]
    steps = np.concatenate([[first] + [SAME_TRIP] * (length - 1) for first, length in lengths])
    starts = np.zeros(len(steps), Index)
    assert longest_trips(steps, starts) == (2, 5)
    assert starts[:2].tolist() == [3, 8]


def slow_local_search(problem, rng, sites, trials):
    best = result_of(problem, order_of(*sites))
    for _ in range(trials):
        places = [place for tour in best.routes for place in tour.places]
        trips = [list(trip) for is_site, trip in groupby(places, lambda place: place < SITES) if is_site]
        most = max(map(len, trips))
        trips = [slow_reverse(trip, *random_span(rng, most)) if len(trip) == most else trip for trip in trips]
        trial = [site for trip in trips for site in trip]
        if (result := result_of(problem, order_of(*trial))).cost < best.cost:
            sites, best = trial, result
    return sites, best.cost


def test_local_search_keeps_the_reversals_that_lower_the_total_cost(seed):
    problem, swarm = random_district(seed, SITES).problem, scattered_swarm(seed)
    order = swarm.orders[0]
    expected = slow_local_search(problem, swarm.rng.copy(), order.tolist(), 10)
    cost = improve(problem, swarm.rng, order, decode(problem, order, swarm.scratch.steps), 10, swarm.scratch)
    assert (order.tolist(), cost) == expected
