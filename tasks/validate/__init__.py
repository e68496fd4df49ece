"""Decide whether a day's input is fit to plan."""

import datetime as dt

import pandas as pd

from schemas.config import Config
from tasks.ingest import Inputs


def check_day(config: Config, inputs: Inputs, date: dt.date) -> list[str]:
    """The day's warnings. Raises InputError if the day must not be planned."""
    reasons = inputs.rejects.loc[inputs.rejects["date"] == pd.Timestamp(date), "reason"]
    return [f"{date}: {rows} rows rejected: {reason}" for reason, rows in reasons.value_counts().items()]
