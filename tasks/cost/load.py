"""What a truck has lifted, and the room that it needs when the weights are a forecast."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from tasks.model.job import Job
from tasks.model.plan import Visit

SLACK_T = 1e-7


class Load(NamedTuple):
    tonnes: float = 0
    own_variance_t2: float = 0
    shared_sd_t: float = 0
    lifts: int = 0

    @classmethod
    def of(cls, job: Job, visits: Iterable[Visit]) -> "Load":
        load = cls()
        for visit in visits:
            load = load.plus(job, visit)
        return load

    def plus(self, job: Job, visit: Visit) -> "Load":
        """A visit that takes part of a site takes that part of its error too."""
        site = job.places[visit.place]
        share = visit.tonnes / site.tonnes if site.tonnes else 1
        return Load(
            self.tonnes + visit.tonnes,
            self.own_variance_t2 + (share * site.own_sd_t) ** 2,
            self.shared_sd_t + share * site.shared_sd_t,
            self.lifts + 1,
        )

    def error_t(self, job: Job) -> float:
        """What the real weight passes the forecast by, at the risk that the config accepts."""
        return job.reserve_sds * math.sqrt(self.own_variance_t2 + self.shared_sd_t**2)

    def reserve_t(self, job: Job) -> float:
        """None for a single lift: if that is a risk even in an empty truck, no plan can do better."""
        return self.error_t(job) if self.lifts > 1 else 0

    def fits(self, job: Job, limit_t: float) -> bool:
        return self.tonnes + self.reserve_t(job) <= limit_t + SLACK_T
