"""Store plans, and read them back. Nothing else touches the output."""

from tasks.publish.days import publish_day, withdraw_day
from tasks.publish.freshness import (
    changed_jobs,
    held_jobs,
    is_published,
    preview_replacements,
    preview_withdrawal,
    require_output,
    stale_jobs,
)
from tasks.publish.replacement import Replacement, ReplacementError, ShrinkError, refuse_shrinking
from tasks.publish.store import OutputError
from tasks.publish.tables import published_dates, read_day, update_rows, write_file
from tasks.publish.views import refresh_views

__all__ = [
    "OutputError",
    "Replacement",
    "ReplacementError",
    "ShrinkError",
    "changed_jobs",
    "held_jobs",
    "is_published",
    "preview_replacements",
    "preview_withdrawal",
    "publish_day",
    "published_dates",
    "read_day",
    "refresh_views",
    "refuse_shrinking",
    "require_output",
    "stale_jobs",
    "update_rows",
    "withdraw_day",
    "write_file",
]
