"""`wasteroute demo`."""

from pathlib import Path
from typing import Annotated

import typer

from data import EXAMPLE, KERBSIDE_TOWN, LAST_WEIGHED_DAY, NEXT_DAY, ONE_FLEET
from schemas.errors import InputError
from wasteroute.commands.compare import compare
from wasteroute.commands.options import Algorithm, Districts, Output, Seconds, Seed, Verbose
from wasteroute.commands.run import run
from wasteroute.console import printable, tell

GLANCE_S = 0.3  # for each search of the comparison, so that it adds only seconds to the demo


def demo(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where the example goes.")] = Path("demo"),
    districts: Districts = None,
    output: Output = None,
    algorithm: Algorithm = None,
    seed: Seed = None,
    seconds: Seconds = None,
    verbose: Verbose = False,
    kerbside: Annotated[bool, typer.Option("--kerbside", help="A small town, street by street, instead.")] = False,
) -> None:
    """Write a synthetic city to DIR, plan two of its days, and show what one fleet would save."""
    from flows.preflight.day import checked_day
    from tasks.prepare.day import load_inputs
    from tasks.settings import load_config
    from wasteroute.example import write_example

    print(printable(write_example(folder.expanduser(), KERBSIDE_TOWN if kerbside else EXAMPLE)), flush=True)
    settings = load_config(folder, output=output, algorithm=algorithm, seed=seed, seconds=seconds)
    # A refusal should not wait for Prefect to start.
    checked_day(settings, load_inputs(settings, LAST_WEIGHED_DAY, LAST_WEIGHED_DAY), LAST_WEIGHED_DAY, districts)

    from wasteroute.console.session import flow_session

    with flow_session(settings, verbose):
        if kerbside:
            run(str(folder), LAST_WEIGHED_DAY, districts, output, algorithm, seed, seconds, verbose)
            return
        print("\nFirst the last day that has been weighed.", flush=True)
        run(str(folder), LAST_WEIGHED_DAY, districts, output, algorithm, seed, seconds, verbose)
        print("\nThen the day after, on forecast tonnes.", flush=True)
        if settings.solver.algorithm == "capso":
            print("capso keeps no room for a forecast's error, so capso-plus plans this one.", flush=True)
        run(str(folder), NEXT_DAY, districts, output, "capso-plus", seed, seconds, verbose)
        if not districts:
            _show_one_fleet(folder, output, seed, min(seconds or GLANCE_S, GLANCE_S), verbose)
    print("\nOpen a report in your browser. For a city of your own, start with `wasteroute init`.")


def _show_one_fleet(folder: Path, output: str | None, seed: int | None, seconds: float, verbose: bool) -> None:
    print("\nLast, what if the districts shared their trucks? A short search of the weighed day.", flush=True)
    try:
        compare(
            str(folder),
            [str(folder / ONE_FLEET)],
            first=LAST_WEIGHED_DAY,
            last=LAST_WEIGHED_DAY,
            output=output,
            algorithm="capso-plus",
            seed=seed,
            seconds=seconds,
            verbose=verbose,
        )
    except InputError as error:  # an edited example may no longer fit its variant, and its plans are published
        tell(f"warning: {error}")
