"""What a truck has lifted, and the room that it needs when the weights are a forecast."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from schemas.config.fleet import VehicleType
from tasks.model.job import Job, Place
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


class Cargo(NamedTuple):
    """What is on board, by stream. A stream that was lifted at 0 t is on board too."""

    loads: tuple[tuple[str, Load], ...] = ()  # in the order of their streams

    @classmethod
    def at_the_end(cls, job: Job, visits: Iterable[Visit]) -> "Cargo":
        cargo = cls()
        for visit in visits:
            cargo = cargo.after(job, visit)
        return cargo

    @property
    def streams(self) -> tuple[str, ...]:
        return tuple(stream for stream, _ in self.loads)

    @property
    def total(self) -> Load:
        if len(self.loads) == 1:
            return self.loads[0][1]
        return Load(*map(sum, zip(*(load for _, load in self.loads), strict=True)))

    def of(self, stream: str) -> Load:
        return dict(self.loads).get(stream, Load())

    def heavy_t(self, job: Job) -> float:
        """The weight that a battery must be able to carry: with the forecast's error, also after a single lift."""
        total = self.total
        return total.tonnes + total.error_t(job)

    def tipped_at(self, station: Place) -> tuple[str, ...]:
        return tuple(filter(station.takes, self.streams))

    def after(self, job: Job, visit: Visit) -> "Cargo":
        place = job.places[visit.place]
        if place.kind == "site":
            loads, stream = dict(self.loads), job.stream_of(place)
            loads[stream] = loads.get(stream, Load()).plus(job, visit)
            return Cargo(tuple(sorted(loads.items())))
        tipped = self.tipped_at(place) if place.kind == "station" else ()
        return Cargo(tuple(entry for entry in self.loads if entry[0] not in tipped))

    def limits(self, job: Job, vehicle: VehicleType) -> Iterator[tuple[str | None, Load, float]]:
        """Each compartment's stream, load and limit in tonnes, and then the whole body's, which has no stream."""
        if vehicle.compartments:
            yield from ((stream, load, job.stream_capacity_t(vehicle, stream)) for stream, load in self.loads)
            yield None, self.total, vehicle.capacity_t
        elif self.loads:
            yield None, self.total, job.stream_capacity_t(vehicle, self.loads[0][0])

    def room_t(self, job: Job, vehicle: VehicleType, lift: Visit) -> float:
        """For the lift's stream, with no reserve. Below 0 where the truck carries another stream and has one body."""
        stream = job.stream_of(job.sites[lift.place])
        if not vehicle.compartments and any(other != stream for other in self.streams):
            return -math.inf
        own_t = job.stream_capacity_t(vehicle, stream) - self.of(stream).tonnes
        return min(own_t, vehicle.capacity_t - self.total.tonnes)

    def in_the_way(self, job: Job, vehicle: VehicleType, lift: Visit | None) -> str:
        """The stream to tip first: the lift's own if its compartment is too full, or else the heaviest."""
        own = lift and job.stream_of(job.sites[lift.place])
        if lift and own in self.streams and self.of(own).tonnes + lift.tonnes > job.stream_capacity_t(vehicle, own):
            return own
        return max(self.streams, key=lambda stream: self.of(stream).tonnes)

    def fits(self, job: Job, vehicle: VehicleType) -> bool:
        """With the forecast's reserve. A truck without compartments carries one stream at a time."""
        is_mixed = len(self.loads) > 1 and not vehicle.compartments
        return not is_mixed and all(load.fits(job, limit_t) for _, load, limit_t in self.limits(job, vehicle))
