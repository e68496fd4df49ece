"""Remove a whole trip, and with it the tip that no string would be long enough to save."""

from solver.jit import kernel
from solver.plus.draft import Draft, is_site
from solver.plus.measure import mend_trip
from solver.plus.moves.choose import any_site
from solver.plus.moves.strings import remove_strings
from solver.plus.pool import is_routed, take_out
from solver.plus.search import Search
from solver.problem import Problem


@kernel
def dissolve_trip(problem: Problem, draft: Draft, search: Search, site: int) -> None:
    """Of two trips, the lighter one: its sites are likelier to fit elsewhere."""
    rival = any_site(search)
    if is_routed(draft, rival):
        rival_t, site_t = draft.trips[draft.nodes[rival].trip].tonnes, draft.trips[draft.nodes[site].trip].tonnes
        site = rival if rival_t < site_t else site
    tip = draft.nodes[site].trip
    while is_site(problem, draft.nodes[tip].prev):
        take_out(draft, search, draft.nodes[tip].prev)
    mend_trip(problem, draft, tip)
    remove_strings(problem, draft, search, site)
