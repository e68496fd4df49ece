"""`wasteroute report`."""

from wasteroute.commands.options import ConfigPath, Output


def report(config: ConfigPath = ".", output: Output = None) -> None:
    """Rebuild the dashboard, and each day's report and sheets that are missing or outdated."""
    from schemas.errors import InputError
    from tasks.publish import published_dates, refresh_views
    from tasks.report import has_current_reports, reported_dates, write_dashboard, write_day_reports
    from tasks.settings import load_config

    settings = load_config(config, output=output)
    published = published_dates(settings)
    dates = sorted({*published, *reported_dates(settings)})
    if not dates:
        raise InputError(f"{settings.output} holds no plan; make one with `wasteroute run`, or name the --output")
    for date in dates:
        if not has_current_reports(settings, date):
            write_day_reports(settings, date)
    refresh_views(settings)
    write_dashboard(settings)
    print(f"Dashboard  {settings.output.rstrip('/')}/reports/index.html")
