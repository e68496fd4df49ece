"""Warn of weights that are possible but unlikely."""

import datetime as dt
from collections.abc import Iterator

import pandas as pd

from schemas.config import Config
from schemas.wording import count_of, some_of
from tasks.ingest.inputs import Inputs

HEAVY_SITE_T = 20
LIGHT_SITE_T = 0.002
HISTORY = pd.Timedelta(weeks=8)
LEAST_DAYS = 3
FAR_OFF = 3  # times more, or less


def doubt_unit(config: Config, tonnes: pd.Series) -> str | None:
    """Judged by the median site, which one wrong row does not move."""
    usual_t = tonnes[tonnes > 0].median()
    if usual_t > max([HEAVY_SITE_T, *(vehicle.capacity_t for vehicle in config.vehicles)]):
        return _wrong_unit(f"{usual_t:,.0f} t", "kg given as tonnes", "kg")
    if usual_t < LIGHT_SITE_T:
        return _wrong_unit(f"{usual_t * 1000:.2g} kg", "tonnes given as kg", "t")
    return None


def _wrong_unit(usual: str, mistake: str, unit: str) -> str:
    return f'the usual site has {usual}, which looks like {mistake}; if so, set unit = "{unit}" in [tonnages]'


def doubt_weights(config: Config, due: pd.DataFrame) -> Iterator[str]:
    if doubt := doubt_unit(config, due["tonnes"]):
        yield doubt
    elif config.vehicles:
        heavy = due[due["tonnes"] > max(vehicle.capacity_t for vehicle in config.vehicles)]
        if len(heavy):
            listed = some_of(f"{row.site_id} ({row.tonnes:,.1f} t)" for row in heavy.itertuples())
            yield f"{count_of(len(heavy), 'site')} heavier than any truck, and split over several visits: {listed}"


def doubt_total(inputs: Inputs, date: dt.date) -> Iterator[str]:
    """Against the same weekday, since Sundays are light; failing that, against the extremes of all recent days."""
    day, totals = pd.Timestamp(date), inputs.daily_totals
    totals = totals.loc[totals["weighed"] == totals["sites"], "tonnes"]
    if day not in totals.index:
        return
    recent = totals[(totals.index < day) & (totals.index >= day - HISTORY)]
    alike = recent[recent.index.day_of_week == day.weekday()]
    if len(alike) >= LEAST_DAYS:
        low_t = high_t = alike.median()
        usual = f"about {low_t:,.1f} t on this weekday"
    else:
        low_t, high_t = recent.min(), recent.max()
        usual = f"{low_t:,.1f} to {high_t:,.1f} t a day"
    if len(recent) >= LEAST_DAYS and not low_t / FAR_OFF <= totals[day] <= high_t * FAR_OFF:
        yield f"{totals[day]:,.1f} t is far off the history of {usual}; check the unit, and that the file is whole"
