"""A town of a few sites, planned without a search: each site is a trip of its own, and each truck makes two."""

import datetime as dt
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq

from schemas.tables.catalogue import PLAN_TABLES
from tasks.cost import price_solution
from tasks.model.day import Day
from tasks.model.job import MIXED, Job, Place
from tasks.model.plan import Route, Solution, Visit
from tasks.publish import publish_day, read_day
from tasks.settings import parse_config
from tasks.travel import measure_travel
from tests.builders import DAY, truck

TONNES = {"01": (1.0, 2.0, 3.0), "Süd": (4.0,)}
YARD, TIP = (4.80, 52.30), (4.81, 52.31)


def town_config(output, **keys):
    document = {
        "timezone": "Europe/Amsterdam",
        "output": str(output),
        "depots": [{"id": "yard", "lon": YARD[0], "lat": YARD[1]}],
        "stations": [{"id": "tip", "lon": TIP[0], "lat": TIP[1], "tipping_min": 10}],
        "vehicles": [truck()],
    }
    return parse_config(document | keys, Path())


def town_day(config, tonnes=TONNES, date=DAY, districts=None, rejects=(), notes=None, **site_fields):
    jobs = [_job(config, date, district, weights, site_fields) for district, weights in tonnes.items()]
    sites = [
        {"site_id": site.id, "district": job.district, "lon": site.lon, "lat": site.lat, "name": site.name}
        | {"notes": (notes or {}).get(site.id)}
        for job in jobs
        for site in job.sites
    ]
    return Day(
        date,
        tuple(job for job in jobs if districts is None or job.district in districts),
        districts,
        pd.DataFrame(sites),
        pd.DataFrame(list(rejects), columns=["file", "row", "reason", "value"]),
    )


def _job(config, date, district, weights, site_fields):
    sites = [
        Place("site", f"{district}-{n}", 4.9 + n / 100, 52.35 + len(district) / 100, tonnes=tonnes, **site_fields)
        for n, tonnes in enumerate(weights)
    ]
    return Job(config, date, district, MIXED, tuple(sites))


def simple_plan(job):
    trips = [(Visit(n, site.tonnes), Visit(job.station_indices[0])) for n, site in enumerate(job.sites)]
    routes = [Route(job.vehicles[0], sum(trips[n : n + 2], ())) for n in range(0, len(trips), 2)]
    return price_solution(job, measure_travel(job), Solution(tuple(routes)))


def publish(config, run_id, tonnes=TONNES, **day_keys):
    day = town_day(config, tonnes, **day_keys)
    publish_day(config, day, map(simple_plan, day.jobs), run_id)
    return day


def run_ids(config, date=DAY):
    """By district, every run that a plan table has a row of."""
    found = {}
    for table in PLAN_TABLES:
        for row in read_day(config, table.name, date).to_pylist():
            found.setdefault(row["district"], set()).add(row["run_id"])
    return found


def history_rows(output, table, date=DAY):
    file = Path(output, f"history/{table}/{date}.parquet")
    return pq.read_table(file).to_pylist() if file.exists() else []


def published_files(output):
    """The content of all that a reader can see."""
    files = (path for path in Path(output).rglob("*") if path.is_file() and ".wasteroute" not in path.parts)
    return {path.relative_to(output).as_posix(): path.read_bytes() for path in files}


def with_first_site(job, **fields):
    return replace(job, sites=(replace(job.sites[0], **fields), *job.sites[1:]))


def days_later(days):
    return DAY + dt.timedelta(days)
