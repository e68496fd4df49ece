"""Change a published day by hand."""

from prefect.runtime import flow_run

from flows.day import refresh_overviews, report, settle, trace
from flows.preflight.changes import DayRequest, PublishRequest, ReplanRequest, WithdrawRequest
from flows.runtime.outcome import name_run, summary_flow
from flows.runtime.step import step
from flows.summary.changes import summarise_draft, summarise_withdrawal
from flows.summary.failure import after_publishing
from flows.summary.plans import DaySummary
from schemas.config import Config
from tasks.publish import preview_withdrawal, withdraw_day
from tasks.publish.revisions import changing, publish_revisions
from tasks.report import reports_to_commit, write_day_reports

ingest = step("ingest", DayRequest.inputs)
store = step("publish", publish_revisions)
take_back = step("withdraw", withdraw_day)


@summary_flow("replan")
def replan(request: ReplanRequest) -> DaySummary:
    """Change the published plans that the changes touch, as little as will do."""
    return _change(request, "replan")


@summary_flow("publish")
def publish(request: PublishRequest) -> DaySummary:
    """Make the user's own routes the plan."""
    return _change(request, "check routes")


@summary_flow("withdraw")
def withdraw(request: WithdrawRequest) -> DaySummary:
    """Move the day's plans to the history."""
    day, config = request.day, _begin(request.day)
    with changing(config, day.date):
        preview_withdrawal(config, day.date, day.districts)
        withdrawn = take_back(config, day.date, day.districts, reports_to_commit)
    with after_publishing(outdated=f"the report and sheets of {day.date}, the views and the dashboard"):
        write_day_reports(config, day.date)
    refresh_overviews(config)
    return summarise_withdrawal(config, day.date, withdrawn)


def _change(request: ReplanRequest | PublishRequest, title: str) -> DaySummary:
    date, config = request.day.date, _begin(request.day)
    inputs = ingest(request.day, config)
    with changing(config, date):
        draft = step(title, request.draft)(config, inputs)
        lines, warnings = trace([revision.plan for revision in draft.revisions])
        store(
            config, draft.day, draft.seen, draft.revisions, draft.amendments, str(flow_run.id), lines, reports_to_commit
        )
    with after_publishing(outdated=f"the report and sheets of {date}, the views and the dashboard"):
        report(config, date)
        settle(config, inputs)
    refresh_overviews(config)
    return summarise_draft(config, draft, warnings)


def _begin(day: DayRequest) -> Config:
    name_run(str(day.date), day.districts)
    return day.settings()
