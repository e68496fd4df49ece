"""`wasteroute rounds`."""

from typing import Annotated

import typer

from wasteroute.commands.options import (
    Algorithm,
    ConfigPath,
    Districts,
    FirstDay,
    LastDay,
    Output,
    Seconds,
    Seed,
    Verbose,
)


def rounds(
    config: ConfigPath = ".",
    *,
    first: FirstDay,
    last: LastDay,
    districts: Districts = None,
    output: Output = None,
    algorithm: Algorithm = None,
    seed: Seed = None,
    seconds: Seconds = None,
    force: Annotated[bool, typer.Option("--force", help="Replace rounds.csv even if it was edited.")] = False,
    verbose: Verbose = False,
) -> None:
    """Draw each truck's usual round from past days."""
    from tasks.settings import config_file, load_config

    settings = load_config(config, output=output, algorithm=algorithm, seed=seed, seconds=seconds)

    from flows.preflight.rounds import require_drawable

    require_drawable(settings, first, last, districts, force)

    from flows.rounds import rounds as rounds_flow
    from flows.summary.table import shortened
    from schemas.wording import without_password
    from tasks.validate.warning_kinds import one_per_kind
    from wasteroute.console import INCOMPLETE, printable, tell
    from wasteroute.console.session import flow_session
    from wasteroute.console.summary import print_table

    with flow_session(settings, verbose):
        path = str(config_file(config))
        summary = rounds_flow(path, first, last, districts, settings.output, algorithm, seed, seconds, force)
    print(summary.headline, end="\n\n")
    print_table(summary.table())
    lines = ["", f"Rounds   {summary.file}", f"Map      {summary.map}"]
    if summary.replaced:
        lines.append(f"Earlier  {summary.replaced}")
    if settings.crews.rounds is None:
        lines.append("To plan with them, name the file as `rounds` in the config's [crews].")
    for line in lines:
        print(printable(without_password(line)), flush=True)
    for kind, remarks in (("warning", one_per_kind(summary.warnings)), ("incomplete", summary.problems)):
        for line in shortened(remarks):
            tell(f"{kind}: {line}")
    if summary.problems:
        raise typer.Exit(INCOMPLETE)
