"""Find what is due on a day, and make a job of each district or pool, and stream."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from schemas.config import Config
from schemas.dates import YEARS
from schemas.errors import InputError, NoInputError
from tasks.forecast import expected_rows, is_future, lookback, with_estimates
from tasks.ingest import Inputs, read_inputs
from tasks.model.day import Day
from tasks.model.job import Job, Place
from tasks.prepare.crews import doubt_crews, with_crews
from tasks.prepare.pools import check_pools, chosen_districts, jobs_of
from tasks.validate import check_day
from tasks.validate.trucks import doubt_trucks

NO_WEIGHTS = "the config has no [tonnages], and no stretch has tonnes or households; add one of them"


def load_inputs(config: Config, first: dt.date, last: dt.date, *, cache: bool = True) -> Inputs:
    """The inputs of these days, with the history that checks and forecasts need."""
    require_plannable(config)
    for date in (first, last):
        if date.year not in YEARS:
            raise InputError(f"{date} is no day to plan; the years are {YEARS[0]} to {YEARS[-1]}")
    inputs = read_inputs(config, first - lookback(config), last, cache=cache)
    check_pools(config, inputs, cache=cache)
    return inputs


def prepare_day(
    config: Config,
    inputs: Inputs,
    date: dt.date,
    districts: Sequence[str] | None = None,
    *,
    today: dt.date | None = None,
    fill_days: bool = True,
) -> Day:
    """The day's jobs. Blank weights are estimated; with `fill_days`, so is a whole future day that has no rows."""
    require_plannable(config)
    chosen, sites = chosen_districts(config, inputs, districts), inputs.sites_on(date)
    warnings = [*inputs.warnings, *check_day(config, inputs, date)]
    today = today or config.today
    if is_listed := inputs.covers(date):
        rows = inputs.tonnages_on(date)
    elif fill_days and is_future(inputs, date, today):
        rows, doubts = expected_rows(config, inputs, date, chosen)
        warnings += doubts
        if date < today:
            end = max(inputs.dates)
            warnings.append(f"{date} is past, but the tonnages end on {end}: this is a FORECAST, not what was lifted")
    else:
        raise NoInputError(_no_rows(inputs, date) if config.tonnages else NO_WEIGHTS)
    due = due_in(rows, sites, chosen)
    if due.empty:
        raise NoInputError(_nothing_due(date, chosen, is_listed, bool(config.tonnages)))
    due, notes = with_estimates(config, inputs, date, due)
    if notes:  # estimates are held to the same limits as given weights
        estimates = due[["site_id", "stream", "tonnes"]].assign(date=pd.Timestamp(date))
        check_day(config, replace(inputs, tonnages=estimates), date)
    jobs = with_crews(build_jobs(config, date, due), inputs.rounds, sites)
    warnings += [*doubt_crews(jobs), *doubt_trucks(config)]
    guesses = tuple(map(str, inputs.guesses_on(date)))
    return Day(date, jobs, chosen, sites, inputs.rejects_on(date), tuple(dict.fromkeys(warnings)), notes, guesses)


def require_plannable(config: Config) -> None:
    sections = {
        "[sites]": config.sites or (config.kerbside and config.kerbside.makes_stretches),
        "[tonnages]": config.tonnages or config.kerbside,
        "[[depots]]": config.depots,
        "[[stations]]": config.stations,
        "[[vehicles]]": config.vehicles,
    }
    if missing := [name for name, section in sections.items() if not section]:
        raise InputError(f"the config needs {' and '.join(missing)} to plan; `wasteroute init` writes an example")


def due_in(rows: pd.DataFrame, sites: pd.DataFrame, districts: tuple[str, ...] | None) -> pd.DataFrame:
    """A day's rows in the chosen districts, each with its site's columns."""
    return rows.merge(sites[sites["district"].isin(districts)] if districts else sites, on="site_id")


def build_jobs(config: Config, date: dt.date, due: pd.DataFrame) -> tuple[Job, ...]:
    return jobs_of(config, date, due_places(config, due))


def due_places(config: Config, due: pd.DataFrame) -> list[Place]:
    """Each row as a place that names its district and stream."""
    if "estimated" not in due:
        due = due.assign(estimated=False, own_sd_t=0.0, shared_sd_t=0.0)
    return [_place(config, row) for row in due.astype(object).where(due.notna(), None).itertuples()]


def _place(config: Config, row: Any) -> Place:
    usual_min = config.sites.service_min if config.sites else 0
    return Place(
        "site",
        row.site_id,
        float(row.lon),
        float(row.lat),
        name=row.name,
        work_min=float(usual_min if row.service_min is None else row.service_min),
        open=row.open,
        close=row.close,
        priority=int(row.priority),
        vehicles=row.vehicles,
        kerbside=bool(row.kerbside),
        tonnes=float(row.tonnes),
        estimated=row.estimated,
        own_sd_t=row.own_sd_t,
        shared_sd_t=row.shared_sd_t,
        district=row.district,
        stream=row.stream,
        stretch=getattr(row, "stretch", None),
    )


def _no_rows(inputs: Inputs, date: dt.date) -> str:
    if not inputs.dates:
        return f"the tonnage files have no rows, for {date} or any other day; check [tonnages] path"
    return (
        f"the tonnage files have no rows for {date}; they cover {min(inputs.dates)} to {max(inputs.dates)}. "
        "Add its rows, with blank weights if those are to be estimated, or choose another date"
    )


def _nothing_due(date: dt.date, chosen: tuple[str, ...] | None, is_listed: bool, has_tonnages: bool) -> str:
    nothing = f"no site is due on {date}" + (f" in {', '.join(chosen)}" if chosen else "")
    if not has_tonnages:
        return f"{nothing}: no site's `days` fall on it"
    if is_listed:
        return f"{nothing}: the day's rows name none"
    return (
        f"{nothing}: the day has no rows, and neither the sites' `days` nor their recent lifts fall on it; "
        "list the day's sites with blank weights, or choose another date"
    )
