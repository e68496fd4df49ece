"""Make a child of a particle's plan and a donor's."""

from enum import IntEnum

from solver.native.jit import entry_point, inlined, kernel
from solver.native.reference import by_reference
from solver.native.rng import kept_of
from solver.operators.context import Context, forget_sights
from solver.operators.draws import any_site
from solver.problem import Problem
from solver.search.anneal import Engine
from solver.search.penalty_schedule import open_penalties
from solver.search.swarm.family import Family, focus_on
from solver.search.swarm.take_legs import take_legs
from solver.search.swarm.take_trips import take_trips
from solver.search.swarm.trips import has_same_legs, list_left_out, read_trips, write_trips
from solver.solution.routes import NONE
from solver.solution.snapshot import Snapshot

REHEATED_SITES = 20
WORK_PER_SITE = 10  # of reading the parents, and of laying the child out


class Crossover(IntEnum):
    TRIPS = 0
    LEGS = 1
    NONE = 2  # the plan is only reheated around one site


@entry_point
def breed(
    problem: Problem, engine: Engine, family: Family, crossover: int, own: Snapshot, donor: Snapshot, child: Snapshot
) -> None:
    """It readies the engine for the repair: the sites that the child lacks, the focus, and low penalties."""
    plans = by_reference(own), by_reference(donor), by_reference(child)
    _breed(by_reference(problem), by_reference(engine), by_reference(family), crossover, plans)


@kernel
def _breed(
    problem: Problem, engine: Engine, family: Family, crossover: int, plans: tuple[Snapshot, Snapshot, Snapshot]
) -> None:
    (own, donor, child), context = plans, engine.context
    trips = read_trips(problem, own, family.own)
    read_trips(problem, own, family.child)
    read_trips(problem, donor, family.donor)
    forget_sights(context)
    context.state.focused, site = 0, _site_that_differs(family, context)
    if site != NONE and crossover == Crossover.TRIPS.value:
        take_trips(family, context, site)
    elif site != NONE and crossover == Crossover.LEGS.value:
        take_legs(family, context, site, trips)
    if context.state.focused == 0:
        focus_on(context, any_site(context), REHEATED_SITES)
    write_trips(problem, own, family.child, child)
    list_left_out(family.own, family.child, engine.solution)
    if engine.solution.prices.penalties.adapt:
        open_penalties(engine.solution.prices.penalties)
    engine.solution.counts.work += WORK_PER_SITE * problem.sites


@inlined
def _site_that_differs(family: Family, context: Context) -> int:
    chosen, seen = NONE, 0
    for site in range(len(family.own.links)):
        if not has_same_legs(family.own, family.donor, site):
            seen += 1
            chosen = kept_of(context.rng, chosen, site, seen)
    return chosen
