"""Work out what each row of a truck's day stands for, and which stream the truck collects."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Literal, NamedTuple

from schemas.config import Config
from schemas.config.fleet import VehicleType
from schemas.errors import InputError
from tasks.cost.rules import Breach
from tasks.evaluate.routes_file import Listing, Row
from tasks.model.day import Day
from tasks.model.job import Job

Kind = Literal["site", "station", "depot"]


class Halt(NamedTuple):
    kind: Kind
    id: str
    tonnes: float = 0


@dataclass(frozen=True)
class Round:
    """One of the user's trucks."""

    district: str
    stream: str
    vehicle_id: str
    vehicle: VehicleType
    halts: tuple[Halt, ...]  # without the depot at both ends
    breaches: tuple[Breach, ...]  # rows that cannot be driven

    @property
    def last_tip(self) -> int:
        """The index of the last station that the file lists; -1 if there is none."""
        return max((index for index, halt in enumerate(self.halts) if halt.kind == "station"), default=-1)


class Interpreter:
    def __init__(self, config: Config, day: Day, location: str) -> None:
        self.config, self.day, self.location = config, day, location
        self.ids: dict[Kind, set[str]] = {
            "site": set(day.sites["site_id"]),
            "station": {station.id for station in config.stations},
            "depot": {depot.id for depot in config.depots},
        }

    def round_of(self, listing: Listing) -> Round:
        stream, breaches = listing.stream or self._stream(listing), list[Breach]()
        halts = list(self._halts(listing, stream, breaches))
        # A second row at one place is a break, or another bin of the site.
        runs = groupby(halts, lambda halt: (halt.kind, halt.id))
        halts = [Halt(*place, sum(halt.tonnes for halt in run)) for place, run in runs]
        first = int(bool(halts) and halts[0].kind == "depot")
        last = len(halts) - int(bool(halts) and halts[-1].kind == "depot")
        driven = tuple(halts[first:last]) if any(halt.kind == "site" for halt in halts) else ()
        return Round(listing.district, stream, listing.vehicle_id, listing.vehicle, driven, tuple(breaches))

    def _halts(self, listing: Listing, stream: str, breaches: list[Breach]) -> Iterator[Halt]:
        job, is_loaded = Job(self.config, self.day.date, listing.district, stream, ()), False
        its_stations = {station.id for station in job.stations if station.admits(listing.vehicle)}
        rows = [row for row in listing.rows if row.kind.lower() != "break"]
        for row in rows:
            kind = self._kind(row, may_tip=is_loaded and row.location_id in its_stations)
            if kind is None:
                detail = f"row {row.number}: {row.location_id} is no site, station or depot of that day"
                breaches.append(Breach("unknown", detail, listing.vehicle_id, row.location_id))
            elif kind == "depot" and (own := _own_depot(listing.vehicle, row, rows)):
                detail = f"row {row.number}: type {listing.vehicle.id} {own}, not {row.location_id}"
                breaches.append(Breach("depot", detail, listing.vehicle_id, row.location_id))
            else:
                is_loaded = kind == "site" or (is_loaded and kind == "depot")
                yield Halt(kind, row.location_id, row.tonnes if kind == "site" else 0)

    def _kind(self, row: Row, may_tip: bool) -> Kind | None:
        kinds = [kind for kind, ids in self.ids.items() if row.location_id in ids]
        if len(kinds) < 2:
            return next(iter(kinds), None)
        if named := [kind for kind in kinds if kind == row.kind.lower()]:
            return named[0]
        if "site" in kinds:
            raise InputError(
                f"{self.location}, row {row.number}: {row.location_id!r} is both a site and a {kinds[1]}; "
                "add a column kind that says site, station or depot"
            )
        return "station" if may_tip else "depot"

    def _stream(self, listing: Listing) -> str:
        """The stream that is due at most of the truck's sites, among those that it may carry."""
        jobs = [job for job in self.day.jobs if job.district == listing.district] or list(self.day.jobs)
        jobs = [job for job in jobs if job.stream in (listing.vehicle.streams or [job.stream])] or jobs
        visited = {row.location_id for row in listing.rows}
        shares = {job.stream: len(visited & {site.id for site in job.sites}) for job in jobs}
        likeliest = sorted(stream for stream, share in shares.items() if share == max(shares.values()))
        if len(likeliest) > 1:
            raise InputError(
                f"{self.location}, row {listing.rows[0].number}: truck {listing.vehicle_id!r} could be collecting "
                f"{' or '.join(likeliest)}; add a column stream"
            )
        return likeliest[0]


def _own_depot(vehicle: VehicleType, row: Row, rows: Sequence[Row]) -> str | None:
    """Where the truck should be, if the row names a wrong depot. During its day it may call at either of its own."""
    if row is rows[-1] and row is not rows[0] and vehicle.last_depot != vehicle.depot:
        return None if row.location_id == vehicle.last_depot else f"ends its day at {vehicle.last_depot}"
    allowed = (vehicle.depot,) if row is rows[0] else (vehicle.depot, vehicle.last_depot)
    return None if row.location_id in allowed else f"works from {vehicle.depot}"
