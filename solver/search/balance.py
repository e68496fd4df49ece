"""Even out the shifts of a finished plan by sharing out its work. It serves the same sites, with no more trucks."""

from collections.abc import Sequence
from math import inf

import numpy as np

from solver.fleet.statistics import fleet_of
from solver.problem import Route
from solver.search.budget import Budget
from solver.search.chains import Chains, Run
from solver.search.goal import sites_on, whole_goal
from solver.search.incumbent import Incumbent
from solver.solution.snapshot import Snapshot, rank

COLD_FROM = 0.85  # of the run. A plan from before then could owe its spread to a chance detour


def balance(chains: Chains, budget: Budget, routes: Sequence[Route], max_spread_s: float) -> Snapshot:
    problem = chains.problem
    goal, fleet = whole_goal(problem), fleet_of(problem, routes)
    goal = goal._replace(sites=sites_on(problem, routes), min_count=np.minimum(goal.min_count, fleet))
    plan = Incumbent(chains, budget, goal, routes)
    running = chains.take(chains.lanes)
    for chain in running:
        chain.set_terms(plan.penalised._replace(quota=fleet, max_spread_s=max_spread_s))
        chain.begin(routes, plan.goal.sites)
    as_given = running[0].best
    if as_given.score.spread_steps == 0:
        return as_given
    run = Run(1, *plan.temperatures(plan.packing_heat), good_enough=-inf, counts_from=COLD_FROM)
    chains.run(running, budget, run)
    return min(as_given, *(chain.best for chain in running), key=rank)
