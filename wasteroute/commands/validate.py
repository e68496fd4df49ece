"""`wasteroute validate`."""

import datetime as dt
import sys
from typing import Annotated

import typer

from schemas.errors import InputError
from wasteroute.commands.options import ConfigPath, date_option
from wasteroute.console import printable, tell

MOST_SHOWN = 20


def validate(
    config: ConfigPath = ".",
    date: Annotated[dt.date | None, date_option("--date", "Only this day; by default, every day in the files.")] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print the sites, tonnages, rejects and guesses as JSON.")
    ] = False,
) -> None:
    """Read and check the inputs, and show what was understood."""
    from tasks.inspection import inspect_inputs
    from tasks.inspection.account import describe, write_json
    from tasks.settings import load_config
    from tasks.validate.warning_kinds import one_per_kind

    inspection = inspect_inputs(load_config(config), date)
    if as_json:
        write_json(inspection, sys.stdout)
    else:
        print(printable("\n".join(describe(inspection))), flush=True)
    for warning in _first(one_per_kind(inspection.warnings)):
        tell(f"warning: {warning}")
    if inspection.faults:
        raise InputError("\n".join(_first(one_per_kind(inspection.faults))))


def _first(messages: list[str]) -> list[str]:
    more = len(messages) - MOST_SHOWN
    return messages if more <= 0 else [*messages[:MOST_SHOWN], f"and {more:,} more; --date shows those of one day"]
