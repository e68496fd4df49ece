"""Find what it costs to plan without knowing the weights."""

import datetime as dt
from collections.abc import Iterable, Iterator, Sequence

from prefect.runtime import flow_run

from flows.day import ingest, refresh_overviews
from flows.preflight.day import check_jobs
from flows.runtime.outcome import name_run, summary_flow
from flows.runtime.progress import watcher
from flows.runtime.step import step
from flows.runtime.workers import Pending, Workers, collect, open_workers
from flows.summary.replay import ReplaySummary
from schemas.config import Config
from tasks.model.plan import Plan
from tasks.replay import TrialDay, publish_replay, score_day, trial_days
from tasks.settings import load_config

drive = step("drive", score_day)
publish = step("publish", publish_replay)


@summary_flow("replay", ReplaySummary.as_markdown)
def replay(
    config: str,
    first: dt.date,
    last: dt.date,
    districts: list[str] | None = None,
    output: str | None = None,
    algorithm: str | None = None,
    seed: int | None = None,
    seconds: float | None = None,
) -> ReplaySummary:
    """Plan each day from earlier days' weights alone, then drive that plan with the real ones."""
    settings = load_config(config, output=output, algorithm=algorithm, seed=seed, seconds=seconds)
    name_run(f"{first} to {last}", districts)
    summary = ReplaySummary(first, last, settings)
    with watcher().activity(f"{first} to {last}") as advance, open_workers(settings) as workers:
        findings = trial_days(settings, first, last, districts, ingest)
        for day, plans in _planned(settings, workers, summary.note_skipped(findings)):
            scores = drive(day, plans)
            publish(settings, day, scores, str(flow_run.id))
            watcher().say(summary.add(day, plans, scores))
            advance(((day.date - first).days + 1) / ((last - first).days + 1))
    refresh_overviews(settings)
    return summary


def _planned(config: Config, workers: Workers, days: Iterable[TrialDay]) -> Iterator[tuple[TrialDay, list[Plan]]]:
    """Each day with its plans. The next day is queued first, so that no core waits."""
    queued: tuple[TrialDay, Sequence[Pending]] | None = None
    for day in days:
        check_jobs(config, day.jobs)
        earlier, queued = queued, (day, workers.submit(day.jobs))
        if earlier:
            yield earlier[0], collect(earlier[1])
    if queued:
        yield queued[0], collect(queued[1])
