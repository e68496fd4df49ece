"""`wasteroute evaluate`."""

import datetime as dt
from typing import Annotated

import typer

from wasteroute.commands.options import Algorithm, ConfigPath, Districts, Output, Seconds, Seed, Verbose, date_option


def evaluate(
    config: ConfigPath = ".",
    *,
    date: Annotated[dt.date, date_option("--date", "The day whose sites and tonnes the routes must serve.")],
    routes: Annotated[str, typer.Option("--routes", metavar="FILE", help="Your routes, a row per stop.")],
    districts: Districts = None,
    output: Output = None,
    algorithm: Algorithm = None,
    seed: Seed = None,
    seconds: Seconds = None,
    verbose: Verbose = False,
) -> None:
    """Check and price your own routes, and compare them with the plan."""
    from tasks.evaluate import evaluate_routes, store_evaluation
    from tasks.settings import load_config
    from wasteroute.console import INCOMPLETE, tell
    from wasteroute.console.evaluation import show_evaluation

    settings = load_config(config, output=output, algorithm=algorithm, seed=seed, seconds=seconds)
    evaluation = evaluate_routes(settings, date, routes, districts, say=tell)
    store_evaluation(settings, evaluation)
    show_evaluation(settings, evaluation)
    if len(evaluation.breaches):
        raise typer.Exit(INCOMPLETE)
