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

HALVED_FROM_SITES = 1000
LEAST_SITES = 2500  # in each of more than two parts: the smaller they are, the slower spare hours pass between them
LEAST_SHIFTS = 3
WORK_PER_DIVISION = 3000  # per site: enough to dwarf the time that dividing takes


class Part(NamedTuple):
    routes: Sequence[Route]
    sites: NDArray[np.int64]  # on those routes, or waiting


def count_parts(problem: Problem, routes: Sequence[Route]) -> int:
    """A power of two. It never depends on the number of threads, or the plan would."""
    by_sites = max(2, problem.sites // LEAST_SITES) if problem.sites >= HALVED_FROM_SITES else 1
    return 2 ** int(np.log2(max(1, min(by_sites, len(routes) // LEAST_SHIFTS))))


def run_decomposed(chains: Chains, budget: Budget, routes: Sequence[Route], terms: Terms, run: Run) -> Outcome:
    running = chains.take(count_parts(chains.problem, routes))
    for chain in running:
        chain.set_terms(terms)
    running[0].begin(routes)
    best, routes = running[0].best, running[0].routes
    slices = budget.slices(run.share)
    while not run.is_met_by(best) and (first := next(slices, None)):
        busy = running[: count_parts(chains.problem, routes)]
        _hand_out(chains, routes, terms, busy)
        count = ceil(WORK_PER_DIVISION * chains.problem.sites / first[1])
        for progress, work in itertools.islice(itertools.chain([first], slices), count):
            chains.run(busy, run, progress, work)
        routes = [route for chain in busy for route in chain.routes]
        best = min(best, _joined(chains.problem, [chain.best for chain in busy]), key=rank)
    return Outcome(best, routes)


def _hand_out(chains: Chains, routes: Sequence[Route], terms: Terms, running: Sequence[Chain]) -> None:
    parts = [Part(routes, np.arange(chains.problem.sites))]
    while len(parts) < len(running):
        parts = [half for part in parts for half in _halves(chains, part)]
    spare_trucks = chains.draws.multinomial(
        terms.quota - fleet_of(chains.problem, routes), [1 / len(parts)] * len(parts)
    )
    for chain, part, spare in zip(running, parts, spare_trucks.T, strict=True):
        chain.engine.search.quota[:] = fleet_of(chains.problem, part.routes) + spare
        chain.begin(part.routes, part.sites)


def _halves(chains: Chains, part: Part) -> list[Part]:
    """Cut across the line between two random sites."""
    sites = chains.problem.sites
    one, other = (
        chains.problem.legs["km"][0, site, :sites] for site in chains.draws.choice(part.sites, 2, replace=False)
    )
    side = one - other
    served = [places[places < sites] for places in (np.array(route.places) for route in part.routes)]
    order = np.argsort([side[its_sites].mean() for its_sites in served], kind="stable")
    waiting = np.setdiff1d(part.sites, np.concatenate(served), assume_unique=True)
    is_low = side[waiting] < np.median(side[part.sites])
    return [
        Part([part.routes[index] for index in half], np.concatenate([its_waiting, *(served[index] for index in half)]))
        for half, its_waiting in zip(np.array_split(order, 2), (waiting[is_low], waiting[~is_low]), strict=True)
    ]


def _joined(problem: Problem, plans: Sequence[Snapshot]) -> Snapshot:
    cost, unassigned_worth = (sum(plan.score[field] for plan in plans) for field in ("cost", "unassigned_worth"))
    return snapshot_of(problem, [route for plan in plans for route in routes_in(plan)], cost, unassigned_worth)
