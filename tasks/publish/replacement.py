"""Which published plans a day's new plans replace or remove, and why. A missing input is never a reason."""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from schemas.config import Config
from schemas.errors import InputError
from schemas.wording import count_of, some_of
from tasks.model.day import Day
from tasks.model.job import MIXED, Job, plan_label
from tasks.publish.fingerprint import fingerprint, same_problem
from tasks.publish.stamp import PlanKey
from tasks.publish.stored_day import PlanSite, StoredDay, StoredPlan, key_of

SHRINK_LIMIT = 3  # an issued plan is not replaced unasked by one that is more than this many times smaller

SitesByPlan = Mapping[PlanKey, frozenset[PlanSite]]
NO_FAILURES: Mapping[PlanKey, str] = {}


class ReplacementError(InputError):
    """A published plan may not be replaced as asked."""


class ShrinkError(ReplacementError):
    """An issued plan would be replaced by a much smaller one."""


@dataclass(frozen=True)
class Replacement:
    """A published plan that goes to the history."""

    date: dt.date
    district: str
    stream: str
    issued: bool
    sites: int  # that it served
    new_sites: int  # that are served in its place
    removed: bool  # no plan of this district and stream follows it
    reason: str

    @property
    def label(self) -> str:
        return plan_label(self.district, self.stream)


def due_sites(jobs: Iterable[Job]) -> SitesByPlan:
    return {key_of(job): frozenset(PlanSite(site.id, job.part_of(site)) for site in job.sites) for job in jobs}


def find_replacements(
    stored: StoredDay, day: Day, new: SitesByPlan, failed: Mapping[PlanKey, str] = NO_FAILURES
) -> list[Replacement]:
    """`new` has the sites that each new plan serves, and `failed` the errors. The day's other jobs keep their plans.

    Raises ReplacementError where a pool's plan would be replaced only in part.
    """
    jobs = {key_of(job): job for job in day.jobs}
    keys = stored.plan_keys()
    without_job = stored.chosen_keys(day.districts) - jobs.keys() - new.keys()
    due = due_sites(day.jobs)
    # A failed plan takes over no site.
    served = {key: sites for key, sites in {**due, **new}.items() if key not in failed}
    for key in keys & failed.keys() - new.keys():  # it keeps its routes, so no new plan may serve the same
        if _regrouped(key, stored.plans[key], due).keys() & new.keys():
            _require_whole_pool(day, key, stored.plans[key], {key: failed[key]})
    found = []
    for key in sorted(keys & new.keys() | without_job):
        plan, taken = stored.plans[key], _taken_over(key, stored.plans, served)
        taken = {**_regrouped(key, plan, due), **taken}
        reason = _why_replaced(stored, key, jobs.get(key)) if key in new else _why_removed(stored, key, taken)
        is_by_calendar = {part.district for part in plan.parts or [key]} <= day.by_calendar
        if not reason and is_by_calendar and (day.of_new_calendar or key not in stored.changed_by_hand):
            reason = day.nothing_due or "the calendar has nothing due in it"
        if reason:
            reason += "; the changes made to it by hand go with it" if key in stored.changed_by_hand else ""
            _require_whole_pool(day, key, plan, {other: failed[other] for other in taken if other in failed})
            new_sites = _count(plan, new.get(key, frozenset()).union(*taken.values()))
            found.append(Replacement(day.date, *key, plan.issued, plan.served, new_sites, key not in new, reason))
    return found


def refuse_shrinking(replacements: Iterable[Replacement]) -> None:
    shrunk = [plan for plan in replacements if plan.issued and SHRINK_LIMIT * plan.new_sites < plan.sites]
    if shrunk:
        sizes = (f"{plan.label} from {count_of(plan.sites, 'site')} to {plan.new_sites:,}" for plan in shrunk)
        raise ShrinkError(
            f"{shrunk[0].date} has an issued plan that would shrink to under a third: {some_of(sizes)}. Nothing was "
            "changed. A day's rows are its whole list, so to add a site, list all that are due and leave unknown "
            "weights blank; if the smaller plan is right, use --force"
        )


def held_plans(config: Config, stored: StoredDay) -> set[PlanKey]:
    """Until its day ends, a plan that was changed by hand knows more than the inputs do. Only --force replaces it."""
    return {key for key in stored.changed_by_hand if stored.date >= config.today and stored.whole_edition(key)}


def refuse_removing(replacements: Iterable[Replacement], held: Collection[PlanKey]) -> None:
    for plan in (plan for plan in replacements if PlanKey(plan.district, plan.stream) in held):
        raise ReplacementError(
            f"{plan.date} {plan.label} was changed by hand, and would be removed, since {plan.reason}. Nothing was "
            "changed; if that is right, use --force"
        )


def withdrawals(stored: StoredDay, keys: Iterable[PlanKey]) -> list[Replacement]:
    plans = ((key, stored.plans[key]) for key in sorted(keys))
    return [Replacement(stored.date, *key, plan.issued, plan.served, 0, True, "it is withdrawn") for key, plan in plans]


def _regrouped(key: PlanKey, plan: StoredPlan, due: SitesByPlan) -> SitesByPlan:
    """The other jobs that now have a district and stream of the stored plan, as when the pools have changed."""
    parts = plan.parts
    return {
        other: frozenset() for other, sites in due.items() if other != key and any(site.part in parts for site in sites)
    }


def _taken_over(key: PlanKey, plans: Mapping[PlanKey, StoredPlan], served: SitesByPlan) -> SitesByPlan:
    """The sites that other plans now serve in place of a stored plan: its own, and all of its districts and streams.

    A site may be in one plan for each stream. So another stream counts only if it is new in its district, and either
    of the two is `mixed` or all the sites have gone that way, as when a stream is renamed.
    """
    parts, streams = plans[key].parts, defaultdict[str, set[str]](set)
    for site in plans[key].sites:
        streams[site.id].add(site.part.stream)
    routed = {part for plan in plans.values() if plan.served for part in plan.parts}
    others = {other: sites for other, sites in served.items() if other != key}
    is_renamed = streams.keys() <= {site.id for sites in others.values() for site in sites if site.part not in routed}

    def is_taken(site: PlanSite) -> bool:
        its_streams = streams.get(site.id, set())
        if site.part in parts or site.part.stream in its_streams:
            return True
        return (
            bool(its_streams) and site.part not in routed and (is_renamed or MIXED in {*its_streams, site.part.stream})
        )

    return {other: taken for other, sites in others.items() if (taken := frozenset(filter(is_taken, sites)))}


def _count(plan: StoredPlan, sites: Collection[PlanSite]) -> int:
    """As the stored plan counts its own: a site once for each stream only if the plan has several."""
    return len(sites) if len({part.stream for part in plan.parts}) > 1 else len({site.id for site in sites})


def _require_whole_pool(day: Day, key: PlanKey, plan: StoredPlan, failed: Mapping[PlanKey, str]) -> None:
    """A plan goes as a whole, so none of its districts may be left without routes by a change of the pools."""
    if day.districts and (others := sorted({part.district for part in plan.parts}.difference(day.districts))):
        raise ReplacementError(
            f"{day.date} has the plan {plan_label(*key)}, which also serves {some_of(others)} and can only be replaced "
            "whole. Nothing was changed; add those with --district, or leave --district out"
        )
    if failed and plan.served:
        raise ReplacementError(
            f"{day.date} keeps its earlier plans: the pools have changed, and planning failed for "
            + some_of(f"{plan_label(*other)} ({error})" for other, error in failed.items())
        )


def _why_replaced(stored: StoredDay, key: PlanKey, job: Job | None) -> str:
    published = stored.fingerprint_of(job) if job else ""
    if not (job and published):
        return "it failed, or a file of it is missing or damaged"
    if published == fingerprint(job):
        return "it is up to date, but is planned afresh"
    if same_problem(published, fingerprint(job)):
        return "the solver's settings or the model's version have changed"
    if stored.plans[key].estimated and not any(site.estimated for site in job.sites):
        return "real weights have come in for its forecast"
    return "its sites, weights, trucks or settings have changed"


def _why_removed(stored: StoredDay, key: PlanKey, taken: SitesByPlan) -> str | None:
    if taken:
        return f"its sites are now planned in {some_of(plan_label(*other) for other in sorted(taken))}"
    # No sheets can be made for a day that holds half a plan.
    return None if stored.whole_edition(key) else "a file of it is missing or damaged, and it has no input any more"
