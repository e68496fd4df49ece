"""When a truck reaches each place of a route, and where its driver takes the break."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from tasks.model.clock import Span, break_span, opening_spans
from tasks.model.job import Job
from tasks.model.plan import Route, Visit

SLACK_S = 1e-3  # rounding must not fail a shift that fits exactly


class Call(NamedTuple):
    """Something that a truck drives to, may wait for, and spends time on."""

    kind: Literal["depot", "site", "station", "break"]
    visit: Visit
    leg_km: float
    leg_min: float
    work_s: float
    spans: tuple[Span, ...]


class Timing(NamedTuple):
    arrival_s: float
    start_s: float
    departure_s: float
    late: bool


def list_calls(job: Job, route: Route, km: Sequence[float], minutes: Sequence[float]) -> list[Call]:
    """The route's calls after leaving the depot, with the break where the shift ends soonest and nothing is late."""
    calls = []
    for visit, leg_km, leg_min in zip((*route.visits, Visit(job.depot_index(route.vehicle))), km, minutes, strict=True):
        place = job.places[visit.place]
        calls.append(
            Call(place.kind, visit, leg_km, leg_min, place.work_min * 60, opening_spans(job, route.vehicle, place))
        )
    rule, span = route.vehicle.break_rule, break_span(job, route.vehicle)
    if rule is None or span is None or time_calls(calls)[-1].arrival_s <= span.until_s + SLACK_S:
        return calls
    rest = Call("break", Visit(calls[-1].visit.place), 0, 0, rule.minutes * 60, (span,))
    return min(_with_break(calls, rest), key=_lateness_then_end)


def time_calls(calls: Sequence[Call]) -> list[Timing]:
    timings, clock_s = [], 0.0
    for call in calls:
        arrival_s = clock_s + call.leg_min * 60
        span = next((span for span in call.spans if arrival_s <= span.until_s + SLACK_S), None)
        start_s = arrival_s if span is None else max(arrival_s, span.from_s)
        clock_s = start_s + call.work_s
        timings.append(Timing(arrival_s, start_s, clock_s, late=span is None))
    return timings


def _with_break(calls: list[Call], rest: Call) -> Iterator[list[Call]]:
    """Each way to take the break while its window lasts: after the service at a stop, or on arrival before it."""
    timings = time_calls(calls)
    for index, (call, timing) in enumerate(zip(calls, timings, strict=True)):
        before = rest._replace(visit=Visit(calls[index - 1].visit.place)) if index else rest
        yield [*calls[:index], before, *calls[index:]]
        if timing.arrival_s > rest.spans[0].until_s + SLACK_S or call.kind == "depot":
            return
        on_arrival = rest._replace(visit=Visit(call.visit.place), leg_km=call.leg_km, leg_min=call.leg_min)
        yield [*calls[:index], on_arrival, call._replace(leg_km=0, leg_min=0), *calls[index + 1 :]]


def _lateness_then_end(calls: list[Call]) -> tuple[int, float]:
    timings = time_calls(calls)
    return sum(timing.late for timing in timings), round(timings[-1].arrival_s, 6)
