"""Find what it costs to plan without knowing the weights."""

import datetime as dt

from prefect.runtime import flow_run

from flows.day import ingest, plan_job, refresh_overviews
from flows.preflight.date_range import checked_trials
from flows.runtime.outcome import name_run, summary_flow
from flows.runtime.progress import watcher
from flows.runtime.step import step
from flows.runtime.workers import open_workers
from flows.summary.replay import ReplaySummary
from tasks.replay import publish_replay, score_day, trial_days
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
    with watcher().activity(f"{first} to {last}") as advance, open_workers(settings, plan_job) as workers:
        days = summary.note_skipped(trial_days(settings, first, last, districts, ingest))
        for day, plans in workers.plan_days(checked_trials(settings, days)):
            scores = drive(day, plans)
            publish(settings, day, scores, str(flow_run.id))
            watcher().say(summary.add(day, plans, scores))
            advance(((day.date - first).days + 1) / ((last - first).days + 1))
    refresh_overviews(settings)
    return summary
