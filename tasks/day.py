"""Everything that is known about one day before any route is sought."""

import datetime as dt
import difflib
import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from schemas.config import Config
from schemas.errors import InputError, NoInputError
from tasks.forecast import History, NoHistoryError, estimate_blanks, lookback, usual_round
from tasks.ingest import Inputs, read_inputs
from tasks.job import Job, Place
from tasks.validate import check_day

YEARS = range(1900, 2200)
GIVEN = {"estimated": False, "own_sd_t": 0.0, "shared_sd_t": 0.0}


@dataclass(frozen=True)
class Day:
    date: dt.date
    jobs: tuple[Job, ...]  # one per district and stream with a site due
    districts: tuple[str, ...] | None  # those that the user chose; None for all
    sites: pd.DataFrame  # the registry as of this day, as Inputs.sites
    rejects: pd.DataFrame  # as Inputs.rejects
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()  # for the summary, such as where the list of due sites came from


def load_inputs(config: Config, first: dt.date, last: dt.date) -> Inputs:
    """The inputs of these days, with the history that checks and forecasts need."""
    require_plannable(config)
    for date in (first, last):
        if date.year not in YEARS:
            raise InputError(f"{date} is no day to plan; the years are {YEARS[0]} to {YEARS[-1]}")
    return read_inputs(config, first - lookback(config), last)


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
    chosen, sites = known_districts(inputs, districts), inputs.sites_on(date)
    warnings = [*inputs.warnings, *check_day(config, inputs, date)]
    rows, notes = inputs.tonnages[inputs.tonnages["date"] == pd.Timestamp(date)], []
    is_listed = date in inputs.dates or not rows.empty
    if not is_listed:
        warnings += _require_future(inputs, date, today or dt.datetime.now(config.zone).date(), fill_days)
        rows = _usual_rows(config, inputs, date)
    due = rows.merge(sites, on="site_id")
    if chosen:
        due = due[due["district"].isin(chosen)]
    if due.empty:
        raise NoInputError(_nothing_due(date, chosen, is_listed))
    due = due.assign(**GIVEN | {"estimated": due["tonnes"].isna()})
    if due["estimated"].any():
        due, notes = _with_estimates(config, inputs, date, due)
    rejects = inputs.rejects[inputs.rejects["date"].isna() | (inputs.rejects["date"] == pd.Timestamp(date))]
    return Day(
        date, build_jobs(config, date, due), chosen, sites, rejects, tuple(dict.fromkeys(warnings)), tuple(notes)
    )


def require_plannable(config: Config) -> None:
    sections = {
        "[sites]": config.sites,
        "[tonnages]": config.tonnages,
        "[[depots]]": config.depots,
        "[[stations]]": config.stations,
        "[[vehicles]]": config.vehicles,
    }
    if missing := [name for name, section in sections.items() if not section]:
        raise InputError(f"the config needs {' and '.join(missing)} to plan; `wasteroute init` writes an example")


def known_districts(inputs: Inputs, districts: Sequence[str] | None) -> tuple[str, ...] | None:
    if not districts:
        return None
    known = sorted(inputs.sites["district"].unique())
    for name in districts:
        if name not in known:
            nearest = difflib.get_close_matches(name, known, n=1)
            mend = f"did you mean {nearest[0]!r}?" if nearest else f"choose from {', '.join(known)}"
            raise InputError(f"no site is in the district {name!r}; {mend}")
    return tuple(sorted(set(districts)))


def _require_future(inputs: Inputs, date: dt.date, today: dt.date, fill_days: bool) -> list[str]:
    """A day after the files' last counts as future, for a weighbridge may lag; if it is past, that is a warning."""
    if not inputs.dates:
        raise NoInputError(f"the tonnage files have no rows, for {date} or any other day; check [tonnages] path")
    first, last = min(inputs.dates), max(inputs.dates)
    if not fill_days or date < first or date < min(last, today):
        raise NoInputError(
            f"the tonnage files have no rows for {date}; they cover {first} to {last}. "
            "Add its rows, with blank weights if those are to be estimated, or choose another date"
        )
    if date >= today:
        return []
    return [f"{date} is past, but the tonnage files end on {last}: this plan is a FORECAST, not what was collected"]


def _usual_rows(config: Config, inputs: Inputs, date: dt.date) -> pd.DataFrame:
    try:
        history = History.before(config, inputs, date)
    except NoHistoryError as error:
        raise NoInputError(str(error)) from None  # the day's own file would do, and may yet come
    return usual_round(history, inputs.sites_on(date), history.date).assign(tonnes=math.nan)


def _with_estimates(config: Config, inputs: Inputs, date: dt.date, due: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    blanks = due[due["estimated"]]
    try:
        history = History.before(config, inputs, date)
    except NoHistoryError as error:
        raise NoHistoryError(f"site {blanks['site_id'].min()!r} has a blank weight on {date}; {error}") from None
    due.update(estimate_blanks(config, history, blanks))
    return due, [_source_of_list(due), _source_of_weights(config, due, history)]


def _nothing_due(date: dt.date, chosen: tuple[str, ...] | None, is_listed: bool) -> str:
    nothing = f"no site is due on {date}" + (f" in {', '.join(chosen)}" if chosen else "")
    if is_listed:
        return f"{nothing}: the day's rows name none"
    return (
        f"{nothing}: the day has no rows, and neither the sites' `days` nor their recent lifts fall on it; "
        "list the day's sites with blank weights, or choose another date"
    )


def _source_of_list(due: pd.DataFrame) -> str:
    if "scheduled" not in due:
        return f"Sites due: {len(due):,} from the day's list."
    counts = {"the registry's days": due["scheduled"].sum(), "their recent pattern": (~due["scheduled"]).sum()}
    return f"Sites due: {', '.join(f'{count:,} from {source}' for source, count in counts.items() if count)}."


def _source_of_weights(config: Config, due: pd.DataFrame, history: History) -> str:
    return (
        f"Tonnes estimated for {due['estimated'].sum():,} of {len(due):,} sites, from weights up to "
        f"{history.last_weighed}; overflow risk {config.forecast.overflow_risk * 100:g} % a trip."
    )


def build_jobs(config: Config, date: dt.date, due: pd.DataFrame) -> tuple[Job, ...]:
    """Everything is sorted, so that the order of a file's rows never changes a plan."""
    places = defaultdict(list)
    due = due.assign(**{name: value for name, value in GIVEN.items() if name not in due})
    for row in due.astype(object).where(due.notna(), None).sort_values("site_id").itertuples():
        places[row.district, row.stream].append(_place(config, row))
    return tuple(Job(config, date, *key, tuple(places[key])) for key in sorted(places))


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
        vehicles=row.vehicles,
        kerbside=bool(row.kerbside),
        tonnes=float(row.tonnes),
        estimated=row.estimated,
        own_sd_t=row.own_sd_t,
        shared_sd_t=row.shared_sd_t,
    )
