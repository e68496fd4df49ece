"""Pages for managers and sheets for drivers, made from the published tables alone."""

from tasks.report.dashboard import write_dashboard
from tasks.report.day_files import (
    has_current_reports,
    renew_day_reports,
    reported_dates,
    reports_to_commit,
    write_day_reports,
)

__all__ = [
    "has_current_reports",
    "renew_day_reports",
    "reported_dates",
    "reports_to_commit",
    "write_dashboard",
    "write_day_reports",
]
