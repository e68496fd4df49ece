"""One run of annealing, with a chain on each lane."""

from collections.abc import Sequence
from itertools import cycle, islice

from solver.problem import Route
from solver.search.budget import Budget
from solver.search.chain import Chain, Terms
from solver.search.chains import Chains, Run


def run_chains(
    chains: Chains, budget: Budget, routes: Sequence[Route], terms: Sequence[Terms], run: Run
) -> list[Chain]:
    """One chain for each of the terms, and as many more as fill the lanes."""
    terms = list(islice(cycle(terms), max(len(terms), chains.lanes)))
    running = chains.take(len(terms))
    for chain, its_terms in zip(running, terms, strict=True):
        chain.set_terms(its_terms)
        chain.begin(routes, its_terms.goal.sites)
    chains.run(running, budget, run)
    return running
