"""Plan the same days under several configs, and set the results side by side."""

import datetime as dt

from prefect.runtime import flow_run

from flows.day import ingest, plan_job
from flows.preflight.comparison import compared_days
from flows.runtime.outcome import name_run, summary_flow
from flows.runtime.progress import watcher
from flows.runtime.step import step
from flows.runtime.workers import Workers, open_workers
from flows.summary.comparison import Comparison, as_markdown, summarise_comparison
from schemas.config.solver import REPEATS
from schemas.errors import InputError
from tasks.compare.days import ComparedDay
from tasks.compare.findings import Findings
from tasks.compare.page import write_comparison_page
from tasks.compare.scenarios import load_request
from tasks.compare.store import publish_comparison
from tasks.model.plan import Plan, describe

measure = step("measure", Findings.add)
publish = step("publish", publish_comparison)
report = step("report", write_comparison_page)


@summary_flow("compare", as_markdown)
def compare(
    config: str,
    others: list[str],
    first: dt.date,
    last: dt.date,
    districts: list[str] | None = None,
    output: str | None = None,
    algorithm: str | None = None,
    seed: int | None = None,
    seconds: float | None = None,
    repeats: int = REPEATS,
) -> Comparison:
    """Plan each day under `config` and each of the `others`, `repeats` times. No published plan is touched."""
    request = load_request(
        [config, *others], first, last, districts, repeats, output, algorithm=algorithm, seed=seed, seconds=seconds
    )
    name_run(f"{first} to {last}", districts)
    findings = Findings(request, str(flow_run.id))
    with watcher().activity(f"{first} to {last}") as advance, open_workers(request.base.config, plan_job) as workers:
        for day in compared_days(request, ingest):
            measure(findings, solve(workers, day))
            advance(((day.date - first).days + 1) / len(request.dates))
    publish(findings)
    report(findings)
    return summarise_comparison(findings)


def solve(workers: Workers, day: ComparedDay) -> ComparedDay:
    try:
        return day.solved(workers.plan(day.jobs))
    except InputError as error:  # every plan of the day was refused, which must not cost the other days
        return day.solved(Plan.failed(job, describe(error)) for job in day.jobs)
