"""What a day's summary says of usual rounds and even shifts."""

import datetime as dt
from collections.abc import Iterator, Sequence

from schemas.wording import count_of
from tasks.cost.crews import is_uneven
from tasks.cost.tabulate import Row
from tasks.model.job import plan_label


def stability_notes(costs: Sequence[Row]) -> Iterator[str]:
    if usual := sum(plan["usual_sites"] or 0 for plan in costs):
        kept = usual - sum(plan["changed_sites"] or 0 for plan in costs)
        yield f"Usual rounds: {kept:,} of {count_of(usual, 'site')} keep their truck ({100 * kept / usual:.0f} %)."


def spread_warnings(date: dt.date, costs: Sequence[Row]) -> Iterator[str]:
    if uneven := [plan for plan in costs if is_uneven(plan)]:
        spreads = ", ".join(f"{plan_label(p['district'], p['stream'])} ({p['spread_h']:.2f} h)" for p in uneven)
        yield f"{date}: max_spread_h = {uneven[0]['max_spread_h']:g} is not met in {spreads}"
