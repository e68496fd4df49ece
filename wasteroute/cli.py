"""The `wasteroute` command."""

import sys
from importlib import import_module
from importlib.util import find_spec

import typer

from schemas.errors import InputError

COMMANDS = ("demo", "init", "validate", "run", "backfill", "serve", "evaluate", "replay", "report")

app = typer.Typer(help="Plan a city's waste collection.", add_completion=False, no_args_is_help=True)


@app.callback()
def _root() -> None:
    pass


for _name in COMMANDS:
    if find_spec(f"wasteroute.commands.{_name}"):
        app.command()(getattr(import_module(f"wasteroute.commands.{_name}"), _name))


def main() -> None:
    try:
        app(prog_name="wasteroute")
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
