"""Give each job its crews, and each of its sites a usual truck."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import scipy

from schemas.config.fleet import VehicleType
from schemas.wording import count_of, some_of
from tasks.ingest.rounds import EVERY_DAY
from tasks.model.crews import Crew, Usual
from tasks.model.job import Job, Place, works_in
from tasks.travel.projection import project_m


def with_crews(jobs: Iterable[Job], rounds: pd.DataFrame | None, sites: pd.DataFrame) -> tuple[Job, ...]:
    """`rounds` and `sites` are those of Inputs, the sites as of the jobs' day."""
    if rounds is None:
        return tuple(jobs)
    registry = sites[["site_id", "district", "lon", "lat", "vehicles"]].rename(columns={"district": "site_district"})
    located = rounds.merge(registry, on="site_id")
    return tuple(_with_rounds(job, _rows_of(job, located)) for job in jobs)


def doubt_crews(jobs: Iterable[Job]) -> Iterator[str]:
    """Rounds that cannot be driven as the file has them."""
    for job in jobs:
        types = {crew.vehicle_id: crew.vehicle_type for crew in job.crews}
        pins = ((site, types[site.usual.vehicle_id]) for site in job.sites if site.usual and site.usual.pinned)
        if barred := [site.id for site, name in pins if site.vehicles is not None and name not in site.vehicles]:
            yield f"{job.label}: these sites do not admit the truck that they are pinned to: {some_of(barred)}"
        for vehicle in job.config.vehicles:
            names = [crew.vehicle_id for crew in job.crews if crew.vehicle_type == vehicle.id]
            if names and vehicle not in job.vehicles:
                yield f"{job.label}: type {vehicle.id} does not work here, so {some_of(names)} cannot go out"
            elif vehicle.count is not None and len(names) > vehicle.count:
                rounds = f"{count_of(len(names), 'round')} ({some_of(names)})"
                yield f"{job.label}: type {vehicle.id} has {rounds} but count = {vehicle.count}, so some are shared out"


def _rows_of(job: Job, rounds: pd.DataFrame) -> pd.DataFrame:
    """The rows that hold in this plan, due or not, one for each site and stream, in each truck's order."""
    rows = rounds[rounds["weekday"].isin([EVERY_DAY, job.date.weekday()])]
    districts, plan = rows["site_district"].unique(), (job.district, job.stream)
    parts = []
    for stream in job.streams:
        ours = [name for name in districts if job.config.plan_of(name, stream) == plan]
        its = rows[rows["site_district"].isin(ours) & rows["stream"].isin(["", stream])]
        # A row for this weekday or stream goes before a general one.
        its = its.sort_values(["weekday", "stream"], ascending=False, kind="stable").drop_duplicates("site_id")
        parts.append(its.assign(site_stream=stream))
    rows = pd.concat(parts).sort_index(kind="stable").sort_values("seq", kind="stable").reset_index(drop=True)
    return rows.assign(vehicle_id=_distinct_ids(rows))


def _distinct_ids(rows: pd.DataFrame) -> pd.Series:
    """Trucks of plans that are now pooled may share an id. Their `seq` shows it, by counting twice."""
    names = rows["vehicle_id"]
    origins = rows[rows["seq"].notna()].drop_duplicates(["vehicle_id", "seq", "district", "stream"])
    for column, otherwise in (("district", "site_district"), ("stream", "site_stream")):
        counts = origins.drop_duplicates(["vehicle_id", "seq", column])
        shared = rows["vehicle_id"].isin(counts.loc[counts.duplicated(["vehicle_id", "seq"]), "vehicle_id"])
        names = names.mask(shared, names + " " + rows[column].where(rows[column] != "", rows[otherwise]))
    return names


def _with_rounds(job: Job, rows: pd.DataFrame) -> Job:
    if rows.empty or not job.vehicles:
        return job
    types = _types(job, rows)
    ranks = rows.groupby("vehicle_id").cumcount().tolist()
    usuals = [
        Usual(row.vehicle_id, seq, bool(row.pinned), float(row.regularity))
        for row, seq in zip(rows.itertuples(), ranks, strict=True)
    ]
    listed = dict(zip(zip(rows["site_id"], rows["site_stream"], strict=True), usuals, strict=True))
    new = [site for site in job.sites if (site.id, job.stream_of(site)) not in listed]
    listed |= _joined(job, new, rows, usuals, types)
    sites = tuple(replace(site, usual=listed.get((site.id, job.stream_of(site)))) for site in job.sites)
    return replace(job, sites=sites, crews=tuple(Crew(name, types[name].id) for name in sorted(types)))


def _joined(
    job: Job, new: Sequence[Place], rows: pd.DataFrame, usuals: Sequence[Usual], types: dict[str, VehicleType]
) -> dict[tuple[str, str], Usual]:
    """A new site follows the nearest listed one, due or not, of its stream and with a truck that it admits."""
    if not new:
        return {}
    points = project_m([*_places(rows), *new])
    alike: dict[tuple[str, tuple[str, ...] | None], list[int]] = {}
    for index, site in enumerate(new):
        alike.setdefault((job.stream_of(site), site.vehicles), []).append(index)
    joined = {}
    for (stream, _), indices in alike.items():
        admitted = [
            name for name, vehicle in types.items() if vehicle in job.vehicles and new[indices[0]].admits(vehicle)
        ]
        fitting = rows[(rows["site_stream"] == stream) & rows["vehicle_id"].isin(admitted)]
        if len(candidates := fitting.sort_values("site_id").index.to_numpy()):
            nearest = candidates[scipy.spatial.KDTree(points[candidates]).query(points[len(rows) :][indices])[1]]
            for index, row in zip(indices, nearest, strict=True):
                joined[new[index].id, stream] = Usual(usuals[row].vehicle_id, usuals[row].seq, is_new=True)
    return joined


def _types(job: Job, rows: pd.DataFrame) -> dict[str, VehicleType]:
    """The type that most of a truck's rows name. Pinned and long rounds choose first among the types that are left."""
    by_id, trucks = {vehicle.id: vehicle for vehicle in job.config.vehicles}, dict(iter(rows.groupby("vehicle_id")))
    named = {name: its.loc[its["vehicle_type"] != "", "vehicle_type"].mode() for name, its in trucks.items()}
    types = {name: by_id[found.iloc[0]] for name, found in named.items() if len(found)}
    untyped = [name for name in trucks if name not in types]
    for name in sorted(untyped, key=lambda name: (-trucks[name]["pinned"].sum(), -len(trucks[name]))):
        types[name] = _suitable_type(job, trucks[name], Counter(vehicle.id for vehicle in types.values()))
    return types


def _suitable_type(job: Job, rows: pd.DataFrame, taken: Counter[str]) -> VehicleType:
    """Of those that may lift most of the round and have a truck left, the nearest, and then the largest."""
    points = project_m([*job.depots, *_places(rows)])
    centre = points[len(job.depots) :].mean(axis=0)
    away_m = {depot.id: float(np.linalg.norm(points[index] - centre)) for index, depot in enumerate(job.depots)}

    def unfitness(vehicle: VehicleType) -> tuple[float, ...]:
        barred = [
            row.pinned
            for row in rows.itertuples()
            if not works_in(vehicle, row.site_district, row.site_stream)
            or vehicle.id not in (row.vehicles or [vehicle.id])
        ]
        is_used_up = vehicle.count is not None and taken[vehicle.id] >= vehicle.count
        return (
            sum(barred),
            len(barred) > len(rows) / 2,
            is_used_up,
            len(barred),
            away_m[vehicle.depot],
            -vehicle.capacity_t,
        )

    return min(job.vehicles, key=unfitness)


def _places(rows: pd.DataFrame) -> list[Place]:
    return [Place("site", row.site_id, row.lon, row.lat) for row in rows.itertuples()]
