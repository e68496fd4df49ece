"""A planned calendar as the rows of its three tables."""

import datetime as dt
import math
from collections.abc import Iterator, Sequence
from typing import Any

import pyarrow as pa

from schemas.tables.calendars import CALENDAR, CALENDAR_DAYS, CALENDAR_SITES
from tasks.calendar.backtest import back_test
from tasks.calendar.demands import broken_rules, longest_gap_days
from tasks.calendar.rates import KEY
from tasks.calendar.request import Request
from tasks.cost.tabulate import Row
from tasks.model.cycle import PlannedCycle, changed_lifts, gaps_before
from tasks.model.repeats import Pattern


def tabulate_calendar(request: Request, planned: Sequence[PlannedCycle], run_id: str) -> dict[str, pa.Table]:
    first, cycle_days = request.dates[0], len(request.dates)
    containers = {(row.site_id, row.stream): row for row in request.containers.itertuples()}
    sites = {tuple(row[name] for name in KEY): row for its in planned for row in _sites(request, its, containers)}
    patterns = {key: Pattern(first, cycle_days, row["days"], containers[key].days) for key, row in sites.items()}
    capacities_t = {key: row["capacity_t"] for key, row in sites.items() if row["capacity_t"] is not None}
    if request.past is not None:
        for key, counts in back_test(request.config.calendar, request.past, patterns, capacities_t).items():
            sites[key] |= counts._asdict()
    rows = {
        CALENDAR: _lifts(request, planned, list(sites.values())),
        CALENDAR_SITES: iter(sites.values()),
        CALENDAR_DAYS: (row for its in planned for row in _days(request, its)),
    }
    cycle = {"first_date": first, "cycle_days": cycle_days, "run_id": run_id}
    return {table.name: table.of(row | cycle for row in its) for table, its in rows.items()}


def _sites(request: Request, planned: PlannedCycle, containers: dict[tuple[str, str], Any]) -> Iterator[Row]:
    job, cycle_days = planned.cycle.job, len(request.dates)
    for index, (site, days, demand) in enumerate(zip(job.sites, planned.days, planned.cycle.demands, strict=True)):
        row = containers[key := (site.id, job.stream_of(site))]
        is_given = key in request.given and bool(days)
        capacity_t = row.full_t if math.isnan(row.capacity_t) else row.capacity_t
        shortfall = "; ".join(broken_rules(row, days, cycle_days)) if is_given else planned.shortfalls.get(index)
        yield {
            "date": request.dates[0],
            "site_id": site.id,
            "stream": row.stream,
            "district": row.district,
            "name": site.name,
            "lon": site.lon,
            "lat": site.lat,
            "plan": job.label,
            "fill_t_per_day": demand.fill_t_per_day,
            "learned": bool(row.learned),
            "capacity_t": None if math.isnan(capacity_t) else capacity_t,
            "longest_gap_days": longest_gap_days(row, cycle_days) if is_given else demand.longest_gap_days,
            "visits": len(days),
            "changed_lifts": changed_lifts(request.last[key], days) if key in request.last else None,
            "shortfall": shortfall or None,
            "days": days,
        }


def _lifts(request: Request, planned: Sequence[PlannedCycle], sites: Sequence[Row]) -> Iterator[Row]:
    trucks = {
        (plan.job.date, site.id, plan.job.stream_of(site)): shift.vehicle_id
        for plan in (plan for its in planned for plan in its.plans)
        for shift in plan.shifts
        for site in (plan.job.sites[stop.place] for stop in shift.stops if stop.kind == "site")
    }
    cycle, out_of_use = dt.timedelta(days=len(request.dates)), request.out_of_use
    for site in sites:
        for day, gap_days in gaps_before(site["days"], cycle.days).items():
            date = request.dates[day]
            if site["site_id"] in out_of_use[date]:
                if site["site_id"] in out_of_use[request.dates[-1]]:  # for good
                    continue
                date += cycle
            truck = trucks.get((date, site["site_id"], site["stream"]))
            yield site | {
                "date": date,
                "tonnes": site["fill_t_per_day"] * gap_days,
                "gap_days": gap_days,
                "vehicle_id": truck,
            }


def _days(request: Request, planned: PlannedCycle) -> Iterator[Row]:
    job, plans = planned.cycle.job, {plan.job.date: plan for plan in planned.plans}
    for date in request.dates:
        plan = plans.get(date)
        due, shifts = (plan.job.sites, plan.shifts) if plan else ((), ())
        yield {
            "date": date,
            "district": job.district,
            "stream": job.stream,
            "day_off": request.config.calendar.day_off(date),
            "lifts": len(due),
            "unserved": len(plan.unserved) if plan else 0,
            "tonnes": math.fsum(site.tonnes for site in due),
            "vehicles": len(shifts),
            "km": math.fsum(shift.km for shift in shifts),
            "total_cost": plan.costs.total_cost if plan else 0,
            "currency": request.config.currency,
        }
