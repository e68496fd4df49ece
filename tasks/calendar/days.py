"""A planned calendar as days to publish."""

import datetime as dt
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from schemas.errors import InputError
from tasks.calendar.request import Request
from tasks.model.cycle import PlannedCycle
from tasks.model.day import Day
from tasks.model.job import Job
from tasks.model.plan import Plan
from tasks.publish import read_day
from tasks.publish.calendars import lifts_in_force


def without_failed(request: Request, failed: Collection[Job]) -> Request:
    """A district or pool whose search has failed in any stream keeps the calendar and the plans that it has."""
    if not failed:
        return request
    names = {job.district for job in failed}
    cycles = tuple(cycle for cycle in request.cycles if cycle.job.district not in names)
    districts = {name for cycle in cycles for name in (cycle.job.district, *(p.district for p in cycle.job.parts))}
    return replace(request, cycles=cycles, districts=tuple(sorted(districts)))


def day_of(request: Request, date: dt.date, jobs: Sequence[Job], nothing_due: str = "") -> Day:
    inputs = request.inputs
    districts = frozenset(request.districts or inputs.sites["district"])
    sites, rejects, guesses = inputs.sites_on(date), inputs.rejects_on(date), tuple(map(str, inputs.guesses_on(date)))
    return Day(
        date,
        tuple(jobs),
        request.districts,
        sites,
        rejects,
        guesses=guesses,
        by_calendar=districts,
        nothing_due=nothing_due,
        of_new_calendar=True,
    )


def planned_days(request: Request, planned: Sequence[PlannedCycle]) -> Iterator[tuple[Day, list[Plan]]]:
    """Every day of the cycle, also those without a plan."""
    for date in request.dates:
        plans = [plan for its in planned for plan in its.plans if plan.job.date == date]
        yield (
            day_of(
                request, date, [plan.job for plan in plans], "" if plans else "the new calendar has no lift on its day"
            ),
            plans,
        )


def outlasting_days(request: Request) -> Iterator[Day]:
    """Days after the cycle with plans that a longer calendar made, which the new one's repeats would contradict."""
    config, last = request.config, request.dates[-1]
    try:
        lifts = lifts_in_force(config, last, request.districts or request.inputs.sites["district"].unique())
    except InputError:  # a damaged calendar must not stand in the way of a new one
        return
    for date in sorted({date for date in lifts["date"] if date > last}):
        rows = read_day(config, "district_costs", date).to_pandas()
        rows = rows[rows["run_id"].isin(lifts["run_id"]) & rows["site_district"].isin(lifts["district"])]
        if len(rows):
            districts = tuple(sorted({*rows["district"], *rows["site_district"]}))
            yield day_of(
                replace(request, districts=districts), date, [], "the calendar that it was made for is replaced"
            )
