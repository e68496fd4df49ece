"""What a run has published, in a few figures per plan."""

import datetime as dt
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Literal

from flows.summary.crews import spread_warnings, stability_notes
from flows.summary.kerbside import kerbside_notes
from flows.summary.names import name_warnings
from schemas.config import Config
from schemas.wording import count_of, some_of, weight_of
from tasks.cost import plan_warnings
from tasks.cost.tabulate import Row
from tasks.model.day import Day
from tasks.model.job import plan_label
from tasks.model.plan import Plan
from tasks.publish import Replacement, read_day
from tasks.publish.stamp import PlanKey
from tasks.publish.stored_day import is_chosen, key_of

Status = Literal["planned", "partial", "failed"]


@dataclass(frozen=True)
class PlanSummary:
    """Part of a row of the table `costs`."""

    district: str
    stream: str
    status: Status
    estimated: bool
    sites: int
    tonnes: float
    vehicles: int
    trips: int
    km: float
    co2_t: float
    fixed_cost: float
    fuel_cost: float
    carbon_cost: float
    time_cost: float
    tipping_cost: float
    total_cost: float

    @classmethod
    def of(cls, costs: Row) -> "PlanSummary":
        return cls(**{column.name: costs[column.name] for column in fields(cls)})

    @property
    def label(self) -> str:
        return plan_label(self.district, self.stream)


@dataclass(frozen=True)
class DaySummary:
    date: dt.date
    output: str
    currency: str
    plans: tuple[PlanSummary, ...]  # as published: where planning failed, an earlier run's plan may stand
    solved: int = 0  # how many of them this run worked on
    unserved: Mapping[str, int] = field(default_factory=dict)  # sites, by reason
    errors: Mapping[str, str] = field(default_factory=dict)  # by the label of the plan that failed
    rejects: int = 0
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    kept: tuple[str, ...] = ()  # the labels of plans that stay published, though nothing is due in them
    replaced: tuple[Replacement, ...] = ()  # the plans that went to the history
    nothing_due: str = ""  # why there is no plan, on a day off or one without a lift in the calendar
    calls: tuple[str, ...] = ()  # after a change by hand: who must be phoned, and what to tell them

    @property
    def status(self) -> Status:
        return overall_status("failed" if plan.label in self.errors else plan.status for plan in self.plans)

    @property
    def problems(self) -> list[str]:
        """Why the status is not `planned`, a sentence each."""
        kept = {plan.label for plan in self.plans if plan.status != "failed"}
        return [
            f"{label} failed{' and keeps its earlier plan' if label in kept else ''}: {error}"
            for label, error in self.errors.items()
        ] + [f"{count_of(sites, 'site')} unserved: {reason}" for reason, sites in self.unserved.items()]

    @property
    def headline(self) -> str:
        if self.nothing_due:
            return f"{self.date}: nothing is due, since {self.nothing_due}"
        return (
            f"{self.date}: {count_of(round(total(self.plans, 'sites')), 'site')}, "
            f"{weight_of(total(self.plans, 'tonnes'), 2)}, "
            f"{count_of(round(total(self.plans, 'vehicles')), 'truck')}, "
            f"{total(self.plans, 'total_cost'):,.2f} {self.currency}"
        )


@dataclass(frozen=True)
class BackfillSummary:
    first: dt.date
    last: dt.date
    output: str
    days: tuple[DaySummary, ...] = ()  # planned now, or found up to date
    without_input: tuple[dt.date, ...] = ()
    kept: tuple[dt.date, ...] = ()  # those of them that have plans, which stay
    refused: Mapping[dt.date, str] = field(default_factory=dict)  # bad input, with the reason

    @property
    def withdrawn(self) -> tuple[dt.date, ...]:
        """The days on which a plan was removed."""
        return tuple(day.date for day in self.days if any(plan.removed for plan in day.replaced))

    @property
    def status(self) -> Status:
        refusals: list[Status] = ["failed"] * len(self.refused)
        return overall_status([day.status for day in self.days] + refusals)

    @property
    def problems(self) -> list[str]:
        refusals = [f"{date} was not planned: {reason}" for date, reason in self.refused.items()]
        return sorted(refusals + [f"{day.date}: {problem}" for day in self.days for problem in day.problems])

    @property
    def headline(self) -> str:
        solved = [day.solved for day in self.days if day.solved]
        parts = [f"{count_of(len(solved), 'day')} planned ({count_of(sum(solved), 'plan')})"]
        others = {
            "up to date": len(self.days) - len(solved),
            "without input": len(self.without_input),
            "refused": len(self.refused),
        }
        parts += [f"{days} {what}" for what, days in others.items() if days]
        return f"{self.first} to {self.last}: {', '.join(parts)}"


def summarise_day(config: Config, day: Day, plans: Sequence[Plan], replaced: Iterable[Replacement] = ()) -> DaySummary:
    """Read from the published tables, so that it also covers the due plans that this run left alone."""
    errors = {plan.job.label: plan.error for plan in plans if plan.error is not None}
    told = {site.reason for plan in plans if plan.error is not None for site in plan.unserved}
    costs, without_job = _rows(config, day, "costs")
    kept = tuple(plan_label(row["district"], row["stream"]) for row in without_job)
    published = tuple(map(PlanSummary.of, costs))
    complete = all(plan.status == "planned" for plan in published)
    reasons = Counter(() if complete else (row["reason"] for row in _rows(config, day, "unserved")[0]))
    shortfalls = [f"{day.date}: {warning}" for plan in plans for warning in plan_warnings(plan)]
    names = list(name_warnings(config, day.date)) if plans else []
    return DaySummary(
        day.date,
        config.output,
        config.currency,
        published,
        solved=len(plans),
        unserved={reason: sites for reason, sites in reasons.most_common() if reason not in told},
        errors=errors,
        rejects=len(day.rejects),
        warnings=(*day.warnings, *_doubt_kept(day.date, kept), *spread_warnings(day.date, costs), *shortfalls, *names),
        notes=(*day.notes, *stability_notes(costs), *kerbside_notes(costs)),
        kept=kept,
        replaced=tuple(replaced),
        nothing_due=day.nothing_due,
    )


def _doubt_kept(date: dt.date, labels: Sequence[str]) -> Iterator[str]:
    if labels:
        yield f"{date}: nothing is due in {some_of(labels)}, but what was planned there earlier stays published"


def overall_status(statuses: Iterable[Status]) -> Status:
    distinct = set(statuses)
    if distinct <= {"planned"}:
        return "planned"
    return "failed" if distinct == {"failed"} else "partial"


def total(plans: Iterable[PlanSummary], column: str) -> float:
    return math.fsum(getattr(plan, column) for plan in plans)


def _rows(config: Config, day: Day, table: str) -> tuple[list[Row], list[Row]]:
    """The chosen districts' rows: those of the day's jobs, and the others."""
    due, rows = set(map(key_of, day.jobs)), read_day(config, table, day.date).to_pylist()
    of_jobs = [row for row in rows if (row["district"], row["stream"]) in due]
    others = [row for row in rows if (row["district"], row["stream"]) not in due]
    return of_jobs, [row for row in others if is_chosen(PlanKey(row["district"], row["stream"]), day.districts)]
