"""Which gaps between a site's lifts are legal, and the best that can be done where its rules conflict."""

from bisect import bisect_left
from functools import lru_cache
from typing import NamedTuple

from tasks.model.cycle import gaps_before

Days = tuple[int, ...]


class Spacing(NamedTuple):
    visits: int  # 0 leaves their number free
    fewest_visits: int
    # By day, and 0 where no lift is allowed: the longest gap that may end there, and the longest that is needed.
    longest_gaps: Days
    usual_gaps: Days


@lru_cache(maxsize=4096)
def spacing_of(allowed: Days, cycle_days: int, longest_gap: int, visits: int | None) -> Spacing:
    """`visits` comes before the longest gap. Without it, a gap is longer only where no allowed day lies within it."""
    gaps = range(1, cycle_days + 1)
    if visits is None:
        fewest = _fewest_visits(allowed, _gaps_up_to(allowed, cycle_days, longest_gap))
    else:
        fewest = min(visits, len(allowed))
    needed = gaps[
        bisect_left(
            gaps, True, key=lambda gap: _fewest_visits(allowed, _gaps_up_to(allowed, cycle_days, gap)) <= fewest
        )
    ]
    usual = _gaps_up_to(allowed, cycle_days, needed)
    if visits is None:
        return Spacing(0, fewest, _gaps_up_to(allowed, cycle_days, longest_gap), usual)
    longest = _gaps_up_to(allowed, cycle_days, max(usual))
    return Spacing(fewest, fewest, longest, usual)


def _gaps_up_to(allowed: Days, cycle_days: int, longest_gap: int) -> Days:
    shortest = gaps_before(allowed, cycle_days)
    return tuple(
        max(min(longest_gap, cycle_days), shortest[day]) if day in shortest else 0 for day in range(cycle_days)
    )


def _fewest_visits(allowed: Days, longest_gaps: Days) -> int:
    return min(_visits_from(first, longest_gaps) for first in allowed if first < longest_gaps[first])


def _visits_from(first: int, longest_gaps: Days) -> int:
    """Back from the first lift round the cycle, each time to the earliest day that is legal."""
    cycle_days, visits = len(longest_gaps), 1
    day = first + cycle_days
    while (day := day - longest_gaps[day % cycle_days]) > first:
        while not longest_gaps[day % cycle_days]:
            day += 1
        visits += 1
    return visits
