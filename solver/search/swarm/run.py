"""The swarm from start to end: anneal a plan for each particle, and then let them learn from each other."""

from collections.abc import Sequence
from functools import partial
from math import inf, sqrt
from operator import attrgetter

from solver.search.chain import Terms
from solver.search.chains import Run
from solver.search.incumbent import Incumbent
from solver.search.run import run_chains
from solver.search.slices import Job, run_slices
from solver.search.swarm.flight import Flights, Particle
from solver.solution.snapshot import rank

ANNEALING = 0.3  # of the swarm's effort
MILD_START = 0.5  # of the first heat, counted in legs between sites
OWN_FROM = 0.5  # of a particle's annealing. A plan from before then may be the one that all start from
LAST_FLYING = 0.5  # the share of the particles, the best ones, that still fly at the end
SMALLEST_SWARM = 5
WORK_PER_PAIR, MOST_PARTNERS = 250, 100  # for a swarm of one. The work grows with the square of its size
LEAST_WORK_PER_PARTICLE = 300_000


def swarm_size(plan: Incumbent, share: float) -> int:
    """1 where the effort is better spent on one plan. Fixed stops have no place in a crossover."""
    work, sites = max(share, 0) * plan.budget.work_of_all, len(plan.goal.sites)
    size = min(sqrt(work / (WORK_PER_PAIR * sites * min(sites, MOST_PARTNERS))), work / LEAST_WORK_PER_PARTICLE)
    size = min(round(size), plan.chains.params.largest_swarm)
    return size if size >= SMALLEST_SWARM and not plan.problem.trucks["fixed_stops"].any() else 1


def run_swarm(plan: Incumbent, terms: Sequence[Terms], share: float) -> None:
    """With a particle for each of the terms."""
    until = plan.budget.spent + share
    particles = _anneal_each(plan, terms, ANNEALING * share)
    _learn(plan, particles, terms[0], until - plan.budget.spent)
    plan.best = min(plan.best, *(particle.best for particle in particles), key=rank)


def _anneal_each(plan: Incumbent, terms: Sequence[Terms], share: float) -> list[Particle]:
    """As many at a time as there are lanes. The plan so far stands in for those that end with none of their own."""
    routes, lanes, (hot, cold) = plan.routes, plan.chains.lanes, plan.temperatures(plan.routing_heat)
    firsts, until, found = range(0, len(terms), lanes), plan.budget.spent + share, []
    for done, first in enumerate(firsts):
        # A hot start finds other shapes of the trips; a mild one has more time to get this shape right.
        its_hot = hot * MILD_START * plan.scale.between_sites if done % 2 else hot
        run = Run((until - plan.budget.spent) / (len(firsts) - done), its_hot, cold, -inf, OWN_FROM)
        found += [chain.best for chain in run_chains(plan.chains, plan.budget, routes, terms[first:][:lanes], run)]
    whole = [best for best in found if best.score.unassigned_worth == 0]
    if len(whole) < len(found) or rank(plan.best) < min(map(rank, whole)):
        whole.append(plan.best)
    return [Particle(best) for best in {float(best.score.cost): best for best in whole}.values()]


def _learn(plan: Incumbent, particles: list[Particle], terms: Terms, share: float) -> None:
    chains, cold = plan.chains, plan.temperatures(plan.routing_heat)[1]
    lanes = min(chains.lanes, len(particles))
    seeded = zip(chains.take(lanes), chains.draws.spawn(lanes), strict=True)
    flights = [Flights(chain, terms._replace(is_patient=False), cold, draws) for chain, draws in seeded]

    def jobs_of(progress: float, work: int) -> list[Job]:
        ranked = sorted(particles, key=attrgetter("cost"))
        flying = ranked[: max(2, lanes, round(len(ranked) * (1 - (1 - LAST_FLYING) * progress)))]
        donors = [particle.best for particle in ranked]
        return [partial(its.run, flying[n::lanes], donors, work) for n, its in enumerate(flights)]

    run_slices(chains.threads, lanes, plan.budget, share, jobs_of)
