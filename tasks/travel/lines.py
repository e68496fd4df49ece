"""The line that each trip of a plan drives, for the maps and the GPX files."""

from collections.abc import Iterable, Iterator

from shapely import LineString

from schemas.config.fleet import VehicleType
from tasks.model.plan import Plan, describe
from tasks.travel import trace
from tasks.travel.straight import straight_line

TripLines = list[LineString]  # in the order of a plan's shifts and trips


def trace_plans(plans: Iterable[Plan]) -> tuple[list[TripLines], list[str]]:
    """Each plan's lines, along the roads if it was made on them, and a warning wherever the road engine failed."""
    traced = [_trace_plan(plan) for plan in plans]
    return [lines for lines, _ in traced], [warning for _, warning in traced if warning]


def straight_trips(plan: Plan) -> TripLines:
    return [straight_line(plan.job, places) for _, places in _trips(plan)]


def _trace_plan(plan: Plan) -> tuple[TripLines, str | None]:
    """After one failure the other trips are straight, since each could wait as long for a server that is down."""
    lines: TripLines = []
    for vehicle, places in _trips(plan):
        try:
            lines.append(trace(plan.job, vehicle, places))
        except Exception as error:  # each engine has its own errors, and none may cost a solved plan
            straight = straight_trips(plan)[len(lines) :]
            return lines + straight, (
                f"{plan.job.date} {plan.job.label}: the road engine failed ({describe(error)}), so the maps and GPX "
                f"tracks show straight lines for {len(straight)} of {len(lines + straight)} trips. "
                "Stops, times and costs are not affected; plan the day again to draw the roads"
            )
    return lines, None


def _trips(plan: Plan) -> Iterator[tuple[VehicleType, list[int]]]:
    for shift in plan.shifts:
        places = [shift.stops[0].place]
        for stops in shift.trips:
            # A trip starts where the last one tipped.
            places = places[-1:] + [stop.place for stop in stops if stop.kind != "break" and stop is not shift.stops[0]]
            yield shift.vehicle, places
