"""Drive a plan made on estimates with the real weights, and set it beside the plan made with hindsight."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from tasks.cost.drive import drive
from tasks.cost.timetable import SLACK_S
from tasks.model.job import Job
from tasks.model.plan import Plan, Route, Shift, Visit
from tasks.replay.recharge import runs_flat_at, with_extra_charges
from tasks.replay.recourse import with_extra_tips
from tasks.replay.trials import Trial, TrialDay
from tasks.travel import measure_travel
from tasks.travel.network import Travel


@dataclass(frozen=True)
class Score:
    """The figures of a row of the table `replays`."""

    sites: int
    unserved: int
    forecast_tonnes: float
    actual_tonnes: float
    error_tonnes: float
    vehicles: int
    trips: int
    overflows: int
    overtime_h: float
    overtime_cost: float
    planned_cost: float
    driven_cost: float
    hindsight_cost: float
    short_batteries: int


def score_day(day: TrialDay, plans: Sequence[Plan]) -> list[tuple[Trial, Score]]:
    """`plans` are those of day.jobs. A trial in which either of the two failed has no score."""
    return [
        (trial, score_plan(plan, hindsight, measure_travel(trial.hindsight)))
        for trial, plan, hindsight in zip(day.trials, plans[::2], plans[1::2], strict=True)
        if plan.error is None and hindsight.error is None
    ]


def score_plan(plan: Plan, hindsight: Plan, travel: Travel) -> Score:
    real = hindsight.job
    driven = [with_extra_tips(real, travel, _with_real_weights(shift, plan, real)) for shift in plan.shifts]
    # The crew leaves when its sheet says so, knowing nothing of the real weights.
    starts_s = [shift.stops[0].departure_s for shift in plan.shifts]
    routes = [with_extra_charges(real, travel, route) for route, _ in driven]
    shifts = [drive(real, travel, route, "", start_s) for route, start_s in zip(routes, starts_s, strict=True)]
    overtime = math.fsum(overtime_cost(real, shift) for shift in shifts)
    return Score(
        sites=len(real.sites),
        unserved=len({site.place for site in (*plan.unserved, *hindsight.unserved)}),
        forecast_tonnes=math.fsum(site.tonnes for site in plan.job.sites),
        actual_tonnes=math.fsum(site.tonnes for site in real.sites),
        error_tonnes=math.fsum(abs(a.tonnes - b.tonnes) for a, b in zip(plan.job.sites, real.sites, strict=True)),
        vehicles=len(plan.shifts),
        trips=sum(len(shift.trips) for shift in plan.shifts),
        overflows=sum(overflows for _, overflows in driven),
        overtime_h=math.fsum(map(late_h, shifts)),
        overtime_cost=overtime,
        planned_cost=plan.costs.total_cost,
        driven_cost=math.fsum(shift.costs.total_cost for shift in shifts) + overtime,
        hindsight_cost=hindsight.costs.total_cost,
        short_batteries=sum(runs_flat_at(real, travel, route) is not None for route, _ in driven),
    )


def late_h(shift: Shift) -> float:
    """Past shift_h and the overtime that the type allows."""
    hours = shift.hours - shift.vehicle.longest_h
    return hours if hours * 3600 > SLACK_S else 0


def overtime_cost(job: Job, shift: Shift) -> float:
    """A late hour costs `overtime_factor` ordinary hours, less what time_cost already holds for it."""
    vehicle = shift.vehicle
    ordinary_hour = vehicle.fixed_cost / vehicle.shift_h + vehicle.cost_per_h
    paid_per_h = vehicle.cost_per_h + (vehicle.overtime.cost_per_h if vehicle.overtime else 0)
    return late_h(shift) * max(0, job.config.forecast.overtime_factor * ordinary_hour - paid_per_h)


def _with_real_weights(shift: Shift, plan: Plan, real: Job) -> Route:
    """A site that the plan splits over several visits gives each its planned share."""
    visits = []
    for stop in shift.stops:
        if stop.kind == "site":
            expected_t = plan.job.sites[stop.place].tonnes
            share = stop.tonnes / expected_t if expected_t else 1
            visits.append(Visit(stop.place, share * real.sites[stop.place].tonnes, stop.reversed))
        elif stop.kind == "station":
            visits.append(Visit(stop.place))
    return Route(shift.vehicle, tuple(visits))
