"""Arguments and flags that several commands share."""

import datetime as dt
from typing import Annotated

import typer

from schemas.dates import YEARS


def _parse_date(text: str) -> dt.date:
    try:
        date = dt.date.fromisoformat(text)
    except ValueError:
        raise typer.BadParameter(f"{text!r} is no date; write it as YYYY-MM-DD") from None
    if date.year not in YEARS:
        raise typer.BadParameter(f"the year of {text} is not from {YEARS[0]} to {YEARS[-1]}")
    return date


def date_option(flag: str, meaning: str) -> typer.models.OptionInfo:
    return typer.Option(flag, parser=_parse_date, metavar="YYYY-MM-DD", help=meaning, show_default=False)


ConfigPath = Annotated[str, typer.Argument(metavar="[CONFIG]", help="A TOML file, or a folder with wasteroute.toml.")]
FirstDay = Annotated[dt.date, date_option("--from", "The first day.")]
LastDay = Annotated[dt.date, date_option("--to", "The last day, included.")]
Output = Annotated[str | None, typer.Option("--output", metavar="DIR", help="Where the results go.")]
Districts = Annotated[
    list[str] | None, typer.Option("--district", metavar="NAME", help="Only this one, or its pool; repeatable.")
]
Algorithm = Annotated[str | None, typer.Option("--algorithm", metavar="NAME", help="capso-plus or capso.")]
Seed = Annotated[int | None, typer.Option("--seed", metavar="N", help="The solver's random seed.")]
Seconds = Annotated[float | None, typer.Option("--seconds", metavar="S", help="Wall time per district or pool.")]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Say which plans would be replaced, and write nothing.")]
Verbose = Annotated[bool, typer.Option("--verbose", help="Show Prefect's log, and tracebacks.")]
