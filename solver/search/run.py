"""One run of annealing, with a chain on each lane."""

from collections.abc import Sequence
from itertools import cycle

from solver.problem import Route
from solver.search.budget import Budget
from solver.search.chain import Chain, Terms
from solver.search.chains import Chains, Run


def run_chains(
    chains: Chains, budget: Budget, routes: Sequence[Route], terms: Sequence[Terms], run: Run
) -> list[Chain]:
    """The lanes take the terms in turn. There are no more terms than lanes."""
    running = chains.take(chains.lanes)
    for chain, its_terms in zip(running, cycle(terms)):
        chain.set_terms(its_terms)
        chain.begin(routes, its_terms.goal.sites)
    chains.run(running, budget, run)
    return running
