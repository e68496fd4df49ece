"""The closing summary of `run` and `backfill`."""

import datetime as dt
from collections.abc import Sequence
from itertools import groupby
from typing import TYPE_CHECKING

import typer
from rich.cells import cell_len

from flows.summary.comparison import Comparison
from flows.summary.plans import BackfillSummary, DaySummary
from flows.summary.table import figure_rows, shortened
from schemas.wording import count_of
from tasks.publish import Replacement
from tasks.validate.warning_kinds import one_per_kind
from wasteroute.console import INCOMPLETE, printable, tell

if TYPE_CHECKING:
    from flows.summary.calendar import CalendarSummary


def show_day(summary: DaySummary) -> None:
    _show_figures(summary)
    for line in (*summary.calls, *summary.notes):
        print(printable(line))
    _show_history(summary.replaced)
    if not summary.nothing_due:
        files = {"Report": f"reports/{summary.date}.html", "Map": f"gpkg/{summary.date}.gpkg", "Tables": ""}
        _show_files(summary.output, files)
    _show_trouble(summary.warnings, summary.rejects, summary.problems)


def show_backfill(summary: BackfillSummary) -> None:
    _show_figures(summary)
    if summary.without_input:
        print(f"Skipped, no input: {_as_ranges(summary.without_input)}")
    if summary.kept:
        print(f"Plans kept, though there is no input: {_as_ranges(summary.kept)}")
    _show_history([plan for day in summary.days for plan in day.replaced])
    if summary.days:
        _show_files(summary.output, {"Dashboard": "reports/index.html", "Tables": ""})
    solved = [day for day in summary.days if day.solved]
    warnings = list(
        dict.fromkeys(warning for day in summary.days if day.solved or day.kept for warning in day.warnings)
    )
    _show_trouble(warnings, sum(day.rejects for day in solved), summary.problems)


def show_comparison(comparison: Comparison) -> None:
    print(comparison.headline, end="\n\n")
    print_table(comparison.table)
    print()
    for line in (*comparison.verdicts.values(), *comparison.notes):
        print(printable(line))
    page = comparison.page.removeprefix(comparison.output.rstrip("/") + "/")
    _show_files(comparison.output, {"Page": page, "Tables": "comparisons/"})
    _show_trouble(comparison.warnings, 0, comparison.problems)


def show_calendar(summary: "CalendarSummary") -> None:
    print(summary.headline, end="\n\n")
    print_table(summary.table())
    print()
    for note in summary.notes:
        print(printable(note))
    _show_history(summary.replaced)
    for title, location in summary.files.items():
        print(printable(f"{title:<13}{location}"), flush=True)
    _show_trouble(summary.warnings, 0, summary.problems)


def show_preview(days: Sequence[DaySummary], problems: Sequence[str] = ()) -> None:
    show_replacements([plan for day in days for plan in day.replaced], problems)


def show_replacements(replaced: Sequence[Replacement], problems: Sequence[str] = ()) -> None:
    for plan in replaced:
        print(printable(_describe(plan, "would be")))
    outcome = f"{count_of(len(replaced), 'plan')} would go to the history" if replaced else "no plan would be replaced"
    print(f"Dry run: {outcome}. Nothing was written.")
    _show_trouble([], 0, problems)


def show_changed(summary: DaySummary, dry_run: bool) -> None:
    """After `replan` or `publish`."""
    if not dry_run:
        show_day(summary)
        return
    _show_figures(summary)
    for line in (*summary.calls, *summary.notes):
        print(printable(line))
    show_preview([summary])
    _show_trouble(summary.warnings, 0, summary.problems)


def show_withdrawn(summary: DaySummary) -> None:
    _show_history(summary.replaced)
    for line in summary.calls:
        print(printable(line))


def exit_if_incomplete(summary: "DaySummary | BackfillSummary | CalendarSummary") -> None:
    if summary.status != "planned":
        raise typer.Exit(INCOMPLETE)


def print_table(rows: Sequence[Sequence[str]]) -> None:
    """Names on the left, figures on the right. A narrow terminal wraps it, but no digit is cut."""
    rows = [[printable(" ".join(cell.split())) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        gaps = [" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)]
        print(row[0] + gaps[0], *(gap + cell for gap, cell in zip(gaps[1:], row[1:], strict=True)), sep="  ")


def _show_figures(summary: DaySummary | BackfillSummary) -> None:
    if isinstance(summary, BackfillSummary) or summary.plans or summary.nothing_due:
        print(printable(summary.headline), end="\n\n")
    if rows := figure_rows(summary):
        print_table(rows)
        print()


def _show_history(replaced: Sequence[Replacement]) -> None:
    for line in shortened([_describe(plan, "is") for plan in replaced if plan.removed]):
        print(printable(line))
    if replaced:
        issued = sum(plan.issued for plan in replaced)
        print(
            f"Moved to the history: {count_of(len(replaced), 'earlier plan')}"
            + (f" ({issued:,} issued)" if issued else "")
        )


def _describe(plan: Replacement, verb: str) -> str:
    fate = "removed" if plan.removed else f"replaced by one of {plan.new_sites:,}"
    kind = "issued plan" if plan.issued else "plan"
    return f"{plan.date} {plan.label}: the {kind} of {count_of(plan.sites, 'site')} {verb} {fate}, since {plan.reason}"


def _show_files(output: str, files: dict[str, str]) -> None:
    width = max(map(len, files))
    for title, path in files.items():
        print(printable(f"{title:<{width}}  {output.rstrip('/')}/{path}"), flush=True)


def _show_trouble(warnings: Sequence[str], rejects: int, problems: Sequence[str]) -> None:
    for warning in shortened(one_per_kind(warnings)):
        tell(f"warning: {warning}")
    if rejects:
        tell(f"warning: {count_of(rejects, 'input row')} set aside; the table `rejects` says why")
    for problem in shortened(problems):
        tell(f"incomplete: {problem}")


def _as_ranges(dates: Sequence[dt.date]) -> str:
    runs = [[date for _, date in run] for _, run in groupby(enumerate(dates), lambda at: at[1].toordinal() - at[0])]
    return ", ".join(str(run[0]) if len(run) == 1 else f"{run[0]} to {run[-1]}" for run in runs)
