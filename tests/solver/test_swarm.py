"""The crossovers on their own, and the swarm in whole searches."""

from collections import Counter
from itertools import groupby, pairwise

import numpy as np
import pytest

from solver.params import Effort, Params
from solver.problem import Route
from solver.search.budget import Budget
from solver.search.chains import Chains
from solver.search.goal import whole_goal
from solver.search.incumbent import Incumbent
from solver.search.odds import LEAST_FACTOR, new_odds, note_draw, update_odds
from solver.search.swarm import run
from solver.search.swarm.crossover import Crossover, breed
from solver.search.swarm.family import new_family
from solver.search.swarm.flight import Particle
from solver.solution.snapshot import routes_in, snapshot_of
from tasks.cost import price_solution
from tasks.cost.rules import find_breaches
from tasks.solve import solve
from tasks.solve.arrays import build_problem
from tasks.solve.lifts import list_lifts
from tests.builders import flat_job, flat_travel, site, truck
from tests.districts import electric_district, kerbside_district, random_district

SITES = 40


@pytest.fixture(scope="module")
def problem():
    rng = np.random.default_rng(0)
    job = flat_job([site(f"s{n}", *rng.uniform(-9, 9, 2), rng.uniform(1, 4)) for n in range(SITES)], [truck()])
    travel = flat_travel(job)
    return build_problem(job, travel, list_lifts(job, travel)[0])


def trips_of(routes):
    places = (place for route in routes for place in route.places)
    return [tuple(sites) for is_site, sites in groupby(places, lambda place: place < SITES) if is_site]


def legs_of(routes):
    return {frozenset(leg) for trip in trips_of(routes) for leg in pairwise((SITES, *trip, SITES))}


def any_plan(rng, trips):
    parts = np.split(rng.permutation(SITES), np.sort(rng.choice(np.arange(1, SITES), trips - 1, replace=False)))
    return [Route(0, tuple(place for part in parts[n::3] for place in (*part.tolist(), SITES))) for n in range(3)]


def children(problem, crossover):
    """With the parents, which need not have as many trips as each other."""
    engine, family = Chains(problem, Params(), 1).take(1)[0].engine, new_family(problem)
    engine.context.state.members, rng = 1, np.random.default_rng(2)
    for _ in range(150):
        own, donor, child = any_plan(rng, 9), any_plan(rng, rng.integers(8, 11)), snapshot_of(problem)
        breed(problem, engine, family, int(crossover), snapshot_of(problem, own), snapshot_of(problem, donor), child)
        yield own, donor, routes_in(child), engine.solution.removed[: engine.solution.counts.removed].tolist()


@pytest.mark.parametrize("crossover", Crossover)
def test_a_child_has_each_site_once_on_a_trip_or_listed_as_removed(problem, crossover):
    for own, _, child, removed in children(problem, crossover):
        assert sorted([*(site for trip in trips_of(child) for site in trip), *removed]) == list(range(SITES))
        assert sum(route.places.count(SITES) for route in child) == len(trips_of(child)) <= len(trips_of(own))
        assert all(route.places[-1] == SITES for route in child)
        assert crossover != Crossover.NONE or list(child) == own


def test_a_child_takes_whole_trips_and_keeps_the_order_of_the_others(problem):
    for own, donor, child, _ in children(problem, Crossover.TRIPS):
        taken = set(trips_of(child)) & set(trips_of(donor))
        gone = {site for trip in taken for site in trip}
        assert taken
        assert set(trips_of(child)) - taken <= {tuple(s for s in trip if s not in gone) for trip in trips_of(own)}


def test_a_child_that_takes_legs_has_only_those_of_its_parents(problem):
    took = Counter()
    for own, donor, child, _ in children(problem, Crossover.LEGS):
        assert legs_of(child) <= legs_of(own) | legs_of(donor)
        took[bool(legs_of(child) - legs_of(own))] += 1
    assert took[True] > 5 * took[False]


@pytest.mark.parametrize(("shares", "learns"), [((1, 0, 0), True), ((0, 1, 0), True), ((0, 0, 1), False)])
def test_without_any_repair_the_crossovers_alone_find_cheaper_plans(problem, shares, learns, monkeypatch):
    monkeypatch.setattr("solver.search.swarm.flight.CROSSOVER_SHARES", shares)
    monkeypatch.setattr("solver.search.swarm.flight.WORK_PER_STAGE", 0)
    plan = Incumbent(Chains(problem, Params(), 1), Budget(SITES, Effort(work=300_000)), whole_goal(problem), ())
    rng, (chain,), particles = np.random.default_rng(3), plan.chains.take(1), []
    for _ in range(4):
        chain.begin(any_plan(rng, 9), plan.goal.sites)
        particles.append(Particle(chain.best))
    before = min(particle.cost for particle in particles)
    run._learn(plan, particles, plan.strict, 1)
    assert (min(particle.cost for particle in particles) < before) == learns


@pytest.mark.parametrize("district", [random_district, electric_district, kerbside_district])
def test_a_swarm_keeps_every_rule_and_its_plan_does_not_depend_on_the_threads(district, monkeypatch):
    swarms = []
    monkeypatch.setattr(run, "Particle", lambda best: swarms.append(best) or Particle(best))
    monkeypatch.setattr("solver.search.phases.swarm_size", lambda plan, share: 5)
    monkeypatch.setattr("solver.search.slices.LEAST_WORK_FOR_A_THREAD", 0)
    monkeypatch.setattr("tasks.solve.Effort", lambda *effort: Effort(*effort, lanes=2))
    for seed in range(3):
        job, travel = district(seed, 24)
        alone, together = (solve(job, travel, threads, work=1_500_000) for threads in (1, 2))
        assert alone.routes == together.routes
        assert find_breaches(price_solution(job, travel, alone)) == []
    assert len(swarms) > 6


def test_a_strategy_gets_work_by_its_contribution_and_none_is_starved():
    odds = new_odds((0.5, 0.25, 0.25, 0))
    for strategy, work, gain in [(0, 1000, 1), (1, 10, 1), (2, 10, 0)] * 1000:
        note_draw(odds, strategy, work, gain)
    update_odds(odds)
    factors = (odds.odds * odds.work / odds.draws)[:3] / (0.5, 0.25, 0.25)
    assert factors == pytest.approx([LEAST_FACTOR, 1.98, LEAST_FACTOR], abs=0.01)
    assert odds.odds[3] == 0
