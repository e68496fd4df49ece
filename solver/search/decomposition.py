"""A run of one large plan, whose shifts are searched in separate groups that are drawn anew every few slices."""

import itertools
from collections.abc import Sequence
from math import ceil
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.fleet.statistics import fleet_of
from solver.problem import Problem, Route
from solver.search.budget import Budget
from solver.search.chain import Chain, Terms
from solver.search.chains import Chains, Outcome, Run
from solver.solution.snapshot import Snapshot, rank, routes_in, snapshot_of
from solver.travel import km_between

HALVED_FROM_SITES = 1000
LEAST_SITES = 2500  # in each of more than two parts: the smaller they are, the slower spare hours pass between them
LEAST_SHIFTS = 3
WORK_PER_DIVISION = 3000  # per site: enough to dwarf the time that dividing takes


class Part(NamedTuple):
    routes: Sequence[Route]
    sites: NDArray[np.int64]  # on those routes, or unassigned


def count_parts(chains: Chains, routes: Sequence[Route]) -> int:
    """A power of two. A smaller plan stays whole: in parts it cannot fill its trips to the last kilo."""
    sites = chains.problem.sites
    for_lanes = min(chains.lanes, 2 * sites // HALVED_FROM_SITES)
    by_sites = max(2, sites // LEAST_SITES, for_lanes) if sites >= HALVED_FROM_SITES else 1
    return 2 ** int(np.log2(max(1, min(by_sites, len(routes) // LEAST_SHIFTS))))


def run_decomposed(chains: Chains, budget: Budget, routes: Sequence[Route], terms: Terms, run: Run) -> Outcome:
    running = chains.take(count_parts(chains, routes))
    for chain in running:
        chain.set_terms(terms)
    running[0].begin(routes, terms.goal.sites)
    best, routes = running[0].best, running[0].routes
    slices = budget.slices(run.share)
    while not run.is_met_by(best) and (first := next(slices, None)):
        busy = running[: count_parts(chains, routes)]
        _hand_out(chains, routes, terms, busy)
        count = ceil(WORK_PER_DIVISION * chains.problem.sites / first[1])
        for progress, work in itertools.islice(itertools.chain([first], slices), count):
            chains.run(busy, run, progress, work)
        routes = [route for chain in busy for route in chain.routes]
        best = min(best, _joined(chains.problem, [chain.best for chain in busy]), key=rank)
    return Outcome(best, routes)


def _hand_out(chains: Chains, routes: Sequence[Route], terms: Terms, running: Sequence[Chain]) -> None:
    """Each part keeps its trucks. Those that may still go out, and those that may stay home, are dealt at random."""
    problem, parts = chains.problem, [Part(routes, terms.goal.sites)]
    while len(parts) < len(running):
        parts = [half for part in parts for half in _halves(chains, part)]
    used, evenly = fleet_of(problem, routes), [1 / len(parts)] * len(parts)
    spare = chains.draws.multinomial(terms.quota - used, evenly).T
    above_min = chains.draws.multinomial(np.maximum(used - terms.goal.min_count, 0), evenly).T
    part_of = chains.draws.integers(len(parts), size=len(problem.trucks))
    for number, part in enumerate(parts):
        part_of[[route.truck for route in part.routes]] = number
    for number, (chain, part) in enumerate(zip(running, parts, strict=True)):
        fleet = fleet_of(problem, part.routes)
        min_count = np.maximum(fleet - above_min[number], 0) * (terms.goal.min_count > 0)
        chain.set_fleet(min_count, fleet + spare[number], part_of[problem.types :] == number)
        chain.begin(part.routes, part.sites)


def _halves(chains: Chains, part: Part) -> list[Part]:
    """Cut across the line between two random sites."""
    sites = chains.problem.sites
    one, other = km_between(chains.problem, chains.draws.choice(part.sites, 2, replace=False), slice(sites))
    side = one - other
    served = [places[places < sites] for places in (np.array(route.places) for route in part.routes)]
    order = np.argsort([side[its_sites].mean() for its_sites in served], kind="stable")
    unassigned = np.setdiff1d(part.sites, np.concatenate(served), assume_unique=True)
    is_low = side[unassigned] < np.median(side[part.sites])
    return [
        Part([part.routes[index] for index in half], np.concatenate([loose, *(served[index] for index in half)]))
        for half, loose in zip(np.array_split(order, 2), (unassigned[is_low], unassigned[~is_low]), strict=True)
    ]


def _joined(problem: Problem, plans: Sequence[Snapshot]) -> Snapshot:
    cost, unassigned_worth = (sum(plan.score[field] for plan in plans) for field in ("cost", "unassigned_worth"))
    return snapshot_of(problem, [route for plan in plans for route in routes_in(plan)], cost, unassigned_worth)
