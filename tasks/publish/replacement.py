"""Which published plans a day's new plans replace or remove, and why. A missing input is never a reason."""

import datetime as dt
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

from schemas.errors import InputError
from schemas.wording import count_of, some_of
from tasks.model.day import Day
from tasks.model.job import MIXED, Job, plan_label
from tasks.publish.fingerprint import fingerprint, same_problem
from tasks.publish.stamp import PlanKey
from tasks.publish.stored_day import StoredDay, StoredPlan, is_chosen, key_of

SHRINK_LIMIT = 3  # an issued plan is not replaced unasked by one that is more than this many times smaller

SitesByPlan = Mapping[PlanKey, frozenset[str]]


class ShrinkError(InputError):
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
    return {key_of(job): frozenset(site.id for site in job.sites) for job in jobs}


def find_replacements(
    stored: StoredDay, day: Day, new: SitesByPlan, failed: Collection[PlanKey] = ()
) -> list[Replacement]:
    """`new` has the sites that each new plan serves. The day's other jobs keep the plans that they have."""
    jobs = {key_of(job): job for job in day.jobs}
    keys = stored.plan_keys()
    without_job = {key for key in keys - jobs.keys() - new.keys() if is_chosen(key, day.districts)}
    # A failed plan takes over no site.
    served = {key: sites for key, sites in {**due_sites(day.jobs), **new}.items() if key not in failed}
    found = []
    for key in sorted(keys & new.keys() | without_job):
        plan, taken = stored.plans[key], _taken_over(key, stored.plans, served)
        reason = _why_replaced(stored, key, jobs.get(key)) if key in new else _why_removed(stored, key, taken)
        if reason:
            new_sites = len(new.get(key, frozenset()).union(*taken.values()))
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


def _taken_over(key: PlanKey, plans: Mapping[PlanKey, StoredPlan], served: SitesByPlan) -> SitesByPlan:
    """The sites of a stored plan that other plans now serve in its place.

    A site may be in one plan for each stream. So a plan of another stream counts only if it is new, and either of the
    two is `mixed` or all the sites have gone that way, as when a stream is renamed.
    """
    shared = {other: sites & plans[key].site_ids for other, sites in served.items() if other != key}
    new = {other for other in shared if other not in plans or not plans[other].served}
    is_renamed = plans[key].site_ids == frozenset().union(*(shared[other] for other in new))
    return {
        other: sites
        for other, sites in shared.items()
        if sites
        and (other.stream == key.stream or (other in new and (is_renamed or MIXED in (key.stream, other.stream))))
    }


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
