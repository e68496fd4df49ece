"""What a calendar's tables say, in sentences for its page and for the terminal."""

import datetime as dt
from collections.abc import Iterator

import pandas as pd

from schemas.dates import WEEKDAYS
from schemas.wording import count_of


def busiest_day(days: pd.DataFrame) -> tuple[dt.date, int]:
    """The first date with the most trucks, and how many."""
    trucks = days.groupby("date")["vehicles"].sum()
    return trucks.idxmax(), int(trucks.max())


def findings(sites: pd.DataFrame, days: pd.DataFrame) -> Iterator[str]:
    """From rows of calendar_sites and calendar_days."""
    date, trucks = busiest_day(days)
    working = days[days["day_off"].isna()].groupby("date")["vehicles"].sum()
    yield (
        f"The busiest day, {WEEKDAYS[date.weekday()]} {date}, takes {count_of(trucks, 'truck')}; "
        f"the quietest working day takes {working.min():,}."
    )
    if learned := sites.loc[sites["learned"], "site_id"].nunique():
        of_all = count_of(sites["site_id"].nunique(), "site")
        yield f"Fill rates are learned from the tonnages for {learned:,} of {of_all}."
    if (real := int(sites["real_lifts"].sum())) and (tested := int(sites["tested_lifts"].sum())):
        yield (
            f"Above capacity in the weeks before: {_share(int(sites['real_overflows'].sum()), real)} as they "
            f"were made, and {_share(int(sites['tested_overflows'].sum()), tested)} under this calendar."
        )
    if len(changed := sites["changed_lifts"].dropna()):
        yield (
            f"Since the last calendar, {int((changed > 0).sum()):,} of {count_of(len(changed), 'site')} have other "
            f"days; {count_of(int(changed.sum()), 'lift')} moved, added or dropped."
        )


def _share(overflows: int, lifts: int) -> str:
    return f"{overflows:,} of {count_of(lifts, 'lift')} ({100 * overflows / lifts:.1f} %)"
