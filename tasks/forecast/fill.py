"""Fill in what a day's rows leave open, and say so."""

import datetime as dt
import math

import pandas as pd

from schemas.config import Config
from schemas.errors import NoInputError
from tasks.forecast.due import usual_round
from tasks.forecast.history import History, NoHistoryError
from tasks.forecast.weights import estimate_blanks
from tasks.ingest.inputs import Inputs


def is_future(inputs: Inputs, date: dt.date, today: dt.date) -> bool:
    """A day after the files' last counts too, for a weighbridge may lag. A past gap between files never does."""
    return bool(inputs.dates) and date > min(inputs.dates) and (date >= today or date > max(inputs.dates))


def expected_rows(config: Config, inputs: Inputs, date: dt.date) -> pd.DataFrame:
    """The list that a day without rows is likely to have, with blank weights."""
    try:
        history = History.before(config, inputs, date)
    except NoHistoryError as error:
        raise NoInputError(str(error)) from None  # the day's own file would do, and may yet come
    return usual_round(history, inputs.sites_on(date), history.date).assign(tonnes=math.nan)


def with_estimates(
    config: Config, inputs: Inputs, date: dt.date, due: pd.DataFrame
) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """The rows with their blank weights estimated, and notes on how for the summary."""
    is_blank = due["tonnes"].isna()
    if not is_blank.any():
        return due, ()
    try:
        history = History.before(config, inputs, date)
    except NoHistoryError as error:
        raise NoHistoryError(f"site {due['site_id'][is_blank].min()!r} has a blank weight on {date}; {error}") from None
    due = due.assign(estimated=is_blank, own_sd_t=0.0, shared_sd_t=0.0)
    due.update(estimate_blanks(config, history, due[is_blank]))
    return due, (
        f"Sites due: {_sources(due)}.",
        f"Tonnes estimated for {is_blank.sum():,} of {len(due):,} sites, from weights up to {history.last_weighed}; "
        f"overflow risk {config.forecast.overflow_risk * 100:g} % a trip.",
    )


def _sources(due: pd.DataFrame) -> str:
    if "scheduled" not in due:
        return f"{len(due):,} from the day's list"
    counts = {"the registry's days": due["scheduled"].sum(), "their recent pattern": (~due["scheduled"]).sum()}
    return ", ".join(f"{count:,} from {source}" for source, count in counts.items() if count)
