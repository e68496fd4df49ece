"""What publishing costs beside the solver: `python -m benchmarks.speed.publish CONFIG --from DATE [--days 30]`."""

import argparse
import datetime as dt
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tasks.cost import price_solution
from tasks.model.job import Job
from tasks.model.plan import Plan, Route, Solution, Visit
from tasks.prepare.day import load_inputs, prepare_day
from tasks.publish import is_published, publish_day, stale_jobs
from tasks.settings import load_config
from tasks.travel import measure_travel

SITES_PER_TRIP, TRIPS_PER_SHIFT = 16, 4


def plan_in_order(job: Job) -> Plan:
    """As many rows as a real plan has, without the wait for a search."""
    visits = [Visit(place, site.tonnes) for place, site in enumerate(job.sites)]
    tip = Visit(job.station_indices[0])
    trips = [(*visits[n : n + SITES_PER_TRIP], tip) for n in range(0, len(visits), SITES_PER_TRIP)]
    shifts = [sum(trips[n : n + TRIPS_PER_SHIFT], ()) for n in range(0, len(trips), TRIPS_PER_SHIFT)]
    return price_solution(job, measure_travel(job), Solution(tuple(Route(job.vehicles[0], s) for s in shifts)))


@contextmanager
def timed(label: str) -> Iterator[None]:
    wall_s, cpu_s = time.perf_counter(), time.process_time()
    yield
    print(f"{label}: {time.perf_counter() - wall_s:.2f} s, of which CPU {time.process_time() - cpu_s:.2f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("config")
    parser.add_argument("--from", dest="first", type=dt.date.fromisoformat, required=True)
    parser.add_argument("--days", type=int, default=30)
    arguments = parser.parse_args()
    dates = [arguments.first + dt.timedelta(n) for n in range(arguments.days)]
    with tempfile.TemporaryDirectory() as output:
        config = load_config(arguments.config, output=output)
        inputs = load_inputs(config, dates[0], dates[-1])
        days = [prepare_day(config, inputs, date) for date in dates]
        plans = [[plan_in_order(job) for job in day.jobs] for day in days]
        publish_day(config, days[0], plans[0], "loads the libraries")
        with timed(f"publishing {len(days)} days"):
            for day, its_plans in zip(days, plans, strict=True):
                publish_day(config, day, its_plans, "benchmark")
        days = [prepare_day(config, inputs, date) for date in dates]  # as a new run would, with nothing remembered
        with timed("checking that they are up to date"):
            current = sum(not stale_jobs(config, day) and is_published(config, day) for day in days)
        size_mb = sum(file.stat().st_size for file in Path(output).rglob("*") if file.is_file()) / 1e6
        print(f"{current} of {len(days)} up to date; {size_mb / len(days):.2f} MB a day")


if __name__ == "__main__":
    main()
