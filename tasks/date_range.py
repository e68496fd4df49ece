"""What a backfill and a replay have in common about a range of days."""

import datetime as dt

from schemas.errors import InputError

BATCH = dt.timedelta(days=31)  # read at a time, so that memory does not grow with the range


def require_in_order(first: dt.date, last: dt.date) -> None:
    if first > last:
        raise InputError(f"the first day, {first}, is after the last, {last}; swap them")
