"""Sort past days into the samples from which rounds are drawn: one for each plan and group of like weekdays."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, product
from statistics import fmean

import numpy as np
from numpy.typing import NDArray

from schemas.config import Config
from schemas.config.crews import Crews
from tasks.model.job import Job

# Two weekdays share their rounds if their sites overlap nearly as much as those of one weekday do from week to week,
# and their work is about the same.
LIKE_OVERLAP = 0.9
LIKE_WORK = 0.85
DAYS_COMPARED = 8  # the latest of each weekday


@dataclass(frozen=True)
class Sample:
    jobs: tuple[Job, ...]  # of one district or pool, and stream, by date
    weekdays: tuple[int, ...] | None  # None if all of its days are alike

    @cached_property
    def whole(self) -> Job:
        """A job with every site that was ever due, as it was last."""
        sites = {(site.id, job.stream_of(site)): site for job in self.jobs for site in job.sites}
        return replace(self.jobs[-1], sites=tuple(sites[key] for key in sorted(sites)))

    @cached_property
    def tonnes(self) -> NDArray[np.float64]:
        """By day and site of `whole`; NaN where it is not due."""
        columns = {(site.id, self.whole.stream_of(site)): column for column, site in enumerate(self.whole.sites)}
        tonnes = np.full((len(self.jobs), len(columns)), np.nan)
        for row, job in enumerate(self.jobs):
            tonnes[row, [columns[site.id, job.stream_of(site)] for site in job.sites]] = [s.tonnes for s in job.sites]
        return tonnes

    @cached_property
    def middle_day(self) -> int:
        """The day of median work, by its sites and tonnes. Its plan shows which trucks the work takes."""
        sites, tonnes = np.isfinite(self.tonnes).sum(axis=1), np.nansum(self.tonnes, axis=1)
        work = sites / sites.mean() + tonnes / (tonnes.mean() or 1)
        return int(np.argsort(work, kind="stable")[len(work) // 2])


def without_crews(config: Config) -> Config:
    """New rounds owe nothing to earlier ones, whose file need not exist yet."""
    return config.model_copy(update={"crews": Crews()})


def samples_of(jobs: Iterable[Job]) -> list[Sample]:
    """`jobs` are in the order of their dates."""
    by_plan: dict[tuple[str, str], dict[int, list[Job]]] = defaultdict(lambda: defaultdict(list))
    for job in jobs:
        by_plan[job.district, job.stream][job.date.weekday()].append(job)
    return [sample for plan in sorted(by_plan) for sample in _by_weekdays(by_plan[plan])]


def _by_weekdays(days: dict[int, list[Job]]) -> list[Sample]:
    groups: list[list[int]] = []
    for weekday in sorted(days):
        group = next(
            (group for group in groups if all(_are_alike(days[weekday], days[other]) for other in group)), None
        )
        if group is None:
            groups.append([weekday])
        else:
            group.append(weekday)
    return [
        Sample(
            tuple(sorted((job for weekday in group for job in days[weekday]), key=lambda job: job.date)),
            tuple(group) if len(groups) > 1 else None,
        )
        for group in groups
    ]


def _are_alike(one: Sequence[Job], other: Sequence[Job]) -> bool:
    sites = [[{(s.id, s.stream) for s in job.sites} for job in jobs[-DAYS_COMPARED:]] for jobs in (one, other)]
    within = [len(a & b) / len(a | b) for days in sites for a, b in combinations(days, 2)] or [1]
    between = [len(a & b) / len(a | b) for a, b in product(*sites)]
    tonnes = [fmean(sum(site.tonnes for site in job.sites) for job in jobs) for jobs in (one, other)]
    return fmean(between) >= LIKE_OVERLAP * fmean(within) and min(tonnes) >= LIKE_WORK * max(tonnes)
