"""Store plans, and read them back. Nothing else touches the output."""

from tasks.publish.days import publish_day, withdraw_day
from tasks.publish.freshness import is_published, require_output, stale_jobs
from tasks.publish.store import OutputError
from tasks.publish.tables import (
    list_files,
    published_dates,
    read_day,
    read_file,
    read_trip_lines,
    replace_rows,
    update_rows,
    write_file,
    write_files,
)
from tasks.publish.views import refresh_views

__all__ = [
    "OutputError",
    "is_published",
    "list_files",
    "publish_day",
    "published_dates",
    "read_day",
    "read_file",
    "read_trip_lines",
    "refresh_views",
    "replace_rows",
    "require_output",
    "stale_jobs",
    "update_rows",
    "withdraw_day",
    "write_file",
    "write_files",
]
