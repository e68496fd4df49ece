"""Take over a trip from another particle's best plan, in place of the trip that serves its site here."""

from solver.jit import kernel
from solver.plus.draft import NONE, Draft, is_site
from solver.plus.links import cut, paste
from solver.plus.measure import mend_trips
from solver.plus.pool import is_routed, take_out
from solver.plus.search import Search, first_sight, forget_sights, list_trip
from solver.plus.snapshot import Snapshot
from solver.problem import Problem


@kernel
def learn_trip(problem: Problem, draft: Draft, search: Search, site: int, guide: Snapshot) -> None:
    position = guide.position[site]
    if position == NONE:
        return
    while 0 <= guide.stops[position - 1] < problem.sites:
        position -= 1
    tip, first_learnt = draft.nodes[site].trip, NONE
    forget_sights(search)
    while is_site(problem, guide.stops[position]):
        learnt = guide.stops[position]
        position += 1
        if is_routed(draft, learnt):
            if first_sight(search, draft.nodes[learnt].trip):
                list_trip(search, draft.nodes[learnt].trip)
            cut(draft, learnt, learnt)
            paste(draft, learnt, learnt, tip)
            first_learnt = learnt if first_learnt == NONE else first_learnt
    while is_site(problem, draft.nodes[first_learnt].prev):
        take_out(draft, search, draft.nodes[first_learnt].prev)
    mend_trips(problem, draft, search.listed[: search.dials.listed])
