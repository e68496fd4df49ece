"""Pages for managers and sheets for drivers, made from the published tables alone."""

from tasks.report.dashboard import write_dashboard
from tasks.report.day_files import has_current_reports, reported_dates, write_day_reports

__all__ = ["has_current_reports", "reported_dates", "write_dashboard", "write_day_reports"]
