"""Turn hours on the local clock into seconds since a shift's start, also across midnight and clock changes."""

import datetime as dt
import math
from bisect import bisect_left
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from schemas.config.fleet import VehicleType
from tasks.model.job import Job, Place

DAY_S = 86_400
HORIZON_S = 2 * DAY_S


class Span(NamedTuple):
    from_s: float
    until_s: float


ALWAYS = (Span(0, math.inf),)


def shift_start(job: Job, vehicle: VehicleType) -> dt.datetime:
    return dt.datetime.combine(job.date, vehicle.shift_start, job.config.zone).astimezone(dt.UTC)


def opening_spans(job: Job, vehicle: VehicleType, place: Place) -> tuple[Span, ...]:
    """When service may start at the place: the spans that begin within the shift."""
    opens, closes = place.open or dt.time.min, dt.time.max if place.close is None else place.close
    if (opens, closes) == (dt.time.min, dt.time.max):
        return ALWAYS
    spans = _spans(shift_start(job, vehicle), job.config.zone, opens, closes)
    return tuple(span for span in spans if span.from_s <= vehicle.shift_h * 3600)


def break_span(job: Job, vehicle: VehicleType) -> Span | None:
    """When the driver's break may start; None if the shift is over by then."""
    if (rule := vehicle.break_rule) is None:
        return None
    span = _spans(shift_start(job, vehicle), job.config.zone, rule.earliest, rule.latest)[0]
    return span if span.until_s < vehicle.shift_h * 3600 else None


@lru_cache(maxsize=4096)
def _spans(start: dt.datetime, zone: ZoneInfo, opens: dt.time, closes: dt.time) -> tuple[Span, ...]:
    open_s, close_s = _since_midnight_s(opens), _since_midnight_s(closes)
    length_s = close_s - open_s if close_s >= open_s else close_s - open_s + DAY_S
    spans: list[Span] = []
    for steady in _between_clock_changes(start, zone):
        midnight_s = steady.from_s - _since_midnight_s(_local(start, zone, steady.from_s).time())
        for day in range(-1, 3):
            from_s = midnight_s + day * DAY_S + open_s
            span = Span(max(from_s, steady.from_s), min(from_s + length_s, steady.until_s))
            if span.from_s > span.until_s:
                continue
            if spans and span.from_s <= spans[-1].until_s + 1:
                span = Span(spans.pop().from_s, span.until_s)
            spans.append(span)
    return tuple(spans)


def _between_clock_changes(start: dt.datetime, zone: ZoneInfo) -> list[Span]:
    offset = _local(start, zone, 0).utcoffset()
    change_s = bisect_left(range(HORIZON_S), True, key=lambda s: _local(start, zone, s).utcoffset() != offset)
    return [Span(0, change_s - 1), Span(change_s, HORIZON_S)]


def _local(start: dt.datetime, zone: ZoneInfo, elapsed_s: float) -> dt.datetime:
    return (start + dt.timedelta(seconds=elapsed_s)).astimezone(zone)


def _since_midnight_s(clock: dt.time) -> int:
    return DAY_S if clock == dt.time.max else clock.hour * 3600 + clock.minute * 60 + clock.second
