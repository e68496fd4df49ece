"""When each site may be lifted, as read-only arrays, and the calendar that a search returns."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.native.jit import inlined
from solver.native.records import Record, Records, record_type
from solver.problem import Route

SITE_RULE = record_type(
    fill_t=np.float64,  # a day
    largest_lift_t=np.float64,  # what any truck takes at once. The rest of a heavier lift is left to the day's search
    visits=np.int64,  # 0 leaves their number free
    fewest_visits=np.int64,
    longest_gap=np.int64,  # of all its days
    last_visits=np.int64,  # in the last calendar; 0 if that lacks the site
)
# A gap is the days since the lift before.
DAY_RULE = record_type(
    longest_gap=np.int32,  # 0 if the site may not be lifted on this day
    usual_gap=np.int32,  # the longest that the fewest visits need
    was_lifted=np.bool_,  # in the last calendar
)

Gaps = NDArray[np.int32]  # by day, or by site and day; 0 where there is no lift


class Rules(NamedTuple):
    sites: Records  # SITE_RULE
    days: Records  # DAY_RULE[site, day]
    change_cost: float  # for each lift that leaves the last calendar


class Result(NamedTuple):
    gaps: Gaps
    routes: tuple[tuple[Route, ...], ...]  # by day. A lift in none of them did not fit the fleet
    unassigned_worth: float
    cost: float  # with the change costs


@inlined
def lift_t(rule: Record, gap: int) -> float:
    return min(rule.fill_t * gap, rule.largest_lift_t)


@inlined
def changed_lifts(rules: Rules, site: int, gaps: Gaps) -> int:
    """Those that are moved, added or dropped against the last calendar."""
    last_visits, visits, kept = rules.sites[site].last_visits, 0, 0
    if last_visits == 0:
        return 0
    for day in range(len(gaps)):
        visits += int(gaps[day] > 0)
        kept += int(gaps[day] > 0 and rules.days[site, day].was_lifted)
    return max(last_visits, visits) - kept if visits else 0
