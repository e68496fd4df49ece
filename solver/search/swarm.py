"""A run of several chains side by side, of which ever fewer go on as it cools."""

from collections.abc import Sequence
from itertools import cycle, islice

import numpy as np

from solver.problem import Route
from solver.search.budget import Budget
from solver.search.chain import Terms
from solver.search.chains import Chains, Outcome, Run
from solver.solution.snapshot import rank

FIRST_CULL, LAST_CULL = 0.4, 0.8  # of the run; after the last, there is one chain to a lane
MEMORY = 0.8  # per slice: a hot chain's objective is too noisy to judge it by one look


def run_swarm(chains: Chains, budget: Budget, routes: Sequence[Route], terms: Sequence[Terms], run: Run) -> Outcome:
    """One chain for each of the terms, and as many more as fill the lanes."""
    terms = list(islice(cycle(terms), max(len(terms), chains.lanes)))
    everyone = swarm = chains.take(len(terms))
    for chain, its_terms in zip(swarm, terms, strict=True):
        chain.set_terms(its_terms)
        chain.begin(routes, its_terms.goal.sites)
    recent = {chain: chain.objective for chain in swarm}
    for progress, work in budget.slices(run.share):
        survivors = len(everyone) ** np.interp(progress, (FIRST_CULL, LAST_CULL), (1, 0))
        swarm = sorted(swarm, key=recent.__getitem__)[: max(round(survivors), chains.lanes)]
        chains.run(swarm, run, progress, work)
        for chain in swarm:
            recent[chain] = MEMORY * recent[chain] + (1 - MEMORY) * chain.objective
        if any(run.is_met_by(chain.best) for chain in swarm):
            break
    return Outcome(min((chain.best for chain in everyone), key=rank), swarm[0].routes)
