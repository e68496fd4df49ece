"""A run of several chains side by side, of which ever fewer go on as it cools."""

from collections.abc import Sequence

import numpy as np

from solver.problem import Route
from solver.search.budget import Budget
from solver.search.chain import Terms
from solver.search.chains import Chains, Outcome, Run
from solver.solution.snapshot import rank

FIRST_CULL, LAST_CULL = 0.4, 0.8  # of the run; after the last, one chain has all the work
FORM_MEMORY = 0.8  # per slice: a hot chain's objective is too noisy to judge it by one look


def run_swarm(chains: Chains, budget: Budget, routes: Sequence[Route], terms: Sequence[Terms], run: Run) -> Outcome:
    """One chain for each of the terms."""
    everyone = swarm = chains.take(len(terms))
    for chain, its_terms in zip(swarm, terms, strict=True):
        chain.set_terms(its_terms)
        chain.begin(routes, its_terms.goal.sites)
    form = {chain: chain.objective for chain in swarm}
    for progress, work in budget.slices(run.share):
        survivors = len(everyone) ** np.interp(progress, (FIRST_CULL, LAST_CULL), (1, 0))
        swarm = sorted(swarm, key=form.__getitem__)[: round(survivors)]
        chains.run(swarm, run, progress, work)
        for chain in swarm:
            form[chain] = FORM_MEMORY * form[chain] + (1 - FORM_MEMORY) * chain.objective
        if any(run.is_met_by(chain.best) for chain in swarm):
            break
    return Outcome(min((chain.best for chain in everyone), key=rank), swarm[0].routes)
