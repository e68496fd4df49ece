"""Turn hours on the local clock into seconds since a truck's shift_start, also across midnight and clock changes."""

import datetime as dt
import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from schemas.config.fleet import VehicleType
from schemas.windows import ALL_DAY, Window, windows_of
from tasks.model.job import Job, Place

DAY_S = 86_400
HORIZON_S = 2 * DAY_S


class Span(NamedTuple):
    from_s: float
    until_s: float


ALWAYS = (Span(0, math.inf),)


def shift_start(job: Job, vehicle: VehicleType) -> dt.datetime:
    return dt.datetime.combine(job.date, vehicle.shift_start, job.config.zone).astimezone(dt.UTC)


def latest_start_s(job: Job, vehicle: VehicleType) -> float:
    """How long after shift_start the truck may leave."""
    if vehicle.latest_start is None or vehicle.latest_start == vehicle.shift_start:
        return 0
    start, zone = shift_start(job, vehicle), job.config.zone
    nominal_s = (_since_midnight_s(vehicle.latest_start) - _since_midnight_s(vehicle.shift_start)) % DAY_S
    span = _spans(start, zone, Window(vehicle.shift_start, vehicle.latest_start))[0]
    # On the night of a clock change, neither the wall clock nor the hours elapsed may pass it.
    return min(span.until_s, nominal_s) if span.from_s == 0 else 0


def horizon_s(job: Job, vehicle: VehicleType) -> float:
    """The last moment at which the truck can still be out."""
    return latest_start_s(job, vehicle) + vehicle.longest_h * 3600


def opening_spans(job: Job, vehicle: VehicleType, place: Place) -> tuple[Span, ...]:
    """When service may start at the place: the spans that begin while the truck can be out, in order and apart."""
    if place.open is None and place.close is None:
        return ALWAYS
    windows = windows_of(place.open, place.close)
    if ALL_DAY in windows:
        return ALWAYS
    start, until_s = shift_start(job, vehicle), horizon_s(job, vehicle)
    spans = _merged(span for window in windows for span in _spans(start, job.config.zone, window))
    return tuple(span for span in spans if span.from_s <= until_s)


def is_open_throughout(job: Job, vehicle: VehicleType, place: Place) -> bool:
    spans = opening_spans(job, vehicle, place)
    return bool(spans) and spans[0].from_s == 0 and spans[0].until_s >= horizon_s(job, vehicle)


def break_span(job: Job, vehicle: VehicleType) -> Span | None:
    """When the driver's break may start; None if the shift is over by then."""
    if (rule := vehicle.break_rule) is None:
        return None
    start, zone, window = shift_start(job, vehicle), job.config.zone, Window(rule.earliest, rule.latest)
    span = min([*_spans(start, zone, window), *_after_lost_hour(start, zone, window)])
    return span if span.until_s < horizon_s(job, vehicle) else None


def may_rest_at(vehicle: VehicleType, place: Place) -> bool:
    stations = vehicle.break_rule.at if vehicle.break_rule else None
    return stations is None or (place.kind == "station" and place.id in stations)


@lru_cache(maxsize=4096)
def _spans(start: dt.datetime, zone: ZoneInfo, window: Window) -> tuple[Span, ...]:
    open_s, length_s = _since_midnight_s(window.opens), _length_s(window)
    spans = []
    for steady in _between_clock_changes(start, zone):
        midnight_s = steady.from_s - _since_midnight_s(_local(start, zone, steady.from_s).time())
        for day in range(-1, 3):
            from_s = midnight_s + day * DAY_S + open_s
            spans.append(Span(max(from_s, steady.from_s), min(from_s + length_s, steady.until_s)))
    return _merged(span for span in spans if span.from_s <= span.until_s)


def _after_lost_hour(start: dt.datetime, zone: ZoneInfo, window: Window) -> Iterator[Span]:
    """The first moment after the clock is put forward, if it skips the whole window."""
    change_s = _between_clock_changes(start, zone)[1].from_s
    before_s, after_s = (_since_midnight_s(_local(start, zone, at_s).time()) for at_s in (change_s - 1, change_s))
    skipped_s = (after_s - before_s) % DAY_S
    opens_after_s = (_since_midnight_s(window.opens) - before_s) % DAY_S
    if opens_after_s > 0 and opens_after_s + _length_s(window) < skipped_s < DAY_S / 2:
        yield Span(change_s, change_s)


def _merged(spans: Iterable[Span]) -> tuple[Span, ...]:
    merged: list[Span] = []
    for span in sorted(spans):
        if merged and span.from_s <= merged[-1].until_s + 1:
            earlier = merged.pop()
            span = Span(earlier.from_s, max(earlier.until_s, span.until_s))
        merged.append(span)
    return tuple(merged)


def _length_s(window: Window) -> int:
    length_s = _since_midnight_s(window.closes) - _since_midnight_s(window.opens)
    return length_s if length_s >= 0 else length_s + DAY_S


@lru_cache(maxsize=256)
def _between_clock_changes(start: dt.datetime, zone: ZoneInfo) -> tuple[Span, Span]:
    offset = _local(start, zone, 0).utcoffset()
    change_s = bisect_left(range(HORIZON_S), True, key=lambda s: _local(start, zone, s).utcoffset() != offset)
    return Span(0, change_s - 1), Span(change_s, HORIZON_S)


def _local(start: dt.datetime, zone: ZoneInfo, elapsed_s: float) -> dt.datetime:
    return (start + dt.timedelta(seconds=elapsed_s)).astimezone(zone)


def _since_midnight_s(clock: dt.time) -> int:
    return DAY_S if clock == dt.time.max else clock.hour * 3600 + clock.minute * 60 + clock.second
