"""Gather all that a calendar is made from, and refuse what cannot be one. Solves nothing and writes nothing."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from schemas.config import Config
from schemas.dates import WEEKDAYS
from schemas.errors import InputError
from schemas.inputs import MAX_VISITS_PER_PLAN
from schemas.wording import count_of, some_of
from tasks.calendar import given as given_file
from tasks.calendar.containers import (
    doubt_containers,
    in_use,
    list_containers,
    require_rates,
    respelled,
    site_rules,
    site_streams,
)
from tasks.calendar.demands import demand_of, usual_change_cost
from tasks.calendar.given import Days
from tasks.calendar.rates import KEY, learn_rates, past_lifts, usual_rates
from tasks.forecast import History, NoHistoryError
from tasks.ingest import Inputs
from tasks.ingest.lifts import read_lifts
from tasks.ingest.reading import Reading
from tasks.model.cycle import Cycle
from tasks.model.job import Job
from tasks.prepare.calendar import with_patterns
from tasks.prepare.crews import doubt_crews, with_crews
from tasks.prepare.day import build_jobs
from tasks.prepare.pools import chosen_districts
from tasks.publish.calendars import lifts_in_force
from tasks.validate import describe_rejects


@dataclass(frozen=True, eq=False)
class Request:
    config: Config
    inputs: Inputs
    dates: tuple[dt.date, ...]
    districts: tuple[str, ...] | None  # as Day.districts
    containers: pd.DataFrame  # as `list_containers` gives them
    past: pd.DataFrame | None  # as `past_lifts` gives them; None without recent tonnages
    given: Days  # kept as they are
    last: Days  # of the calendar before
    cycles: tuple[Cycle, ...] = ()
    warnings: tuple[str, ...] = ()

    @cached_property
    def out_of_use(self) -> dict[dt.date, frozenset[str]]:
        """By date, the sites that come into use later in the cycle, or have left it."""
        ours = frozenset(self.containers["site_id"])
        return {date: ours.difference(self.inputs.sites_on(date)["site_id"].tolist()) for date in self.dates}


def with_calendar(config: Config) -> Config:
    """To ask for a calendar is as good as an empty [calendar]."""
    return config if config.has_calendar else config.model_copy(update={"calendar": config.calendar})


def cycle_dates(config: Config, first: dt.date) -> tuple[dt.date, ...]:
    return tuple(first + dt.timedelta(days=day) for day in range(config.calendar.cycle_days))


def prepare_calendar(
    config: Config,
    inputs: Inputs,
    first: dt.date,
    districts: Sequence[str] | None = None,
    lifts_file: str | None = None,
    stay_close: bool = False,
) -> Request:
    """The file's days are kept, or with `stay_close` they stand for the last calendar."""
    options, dates, chosen = config.calendar, cycle_dates(config, first), chosen_districts(config, inputs, districts)
    if all(map(options.day_off, dates)):
        raise InputError(f"no day from {first} to {dates[-1]} is a working day; check [calendar]")
    sites = in_use(inputs.sites, first, dates[-1])
    sites = sites[sites["district"].isin(chosen)] if chosen else sites
    if sites.empty:
        raise InputError(f"no site is in use from {first} to {dates[-1]}; check valid_from and valid_to")
    past, why_none = _past(config, inputs, first)
    rates = learn_rates(past) if past is not None else usual_rates(inputs)
    rules = in_use(inputs.fill_rules[inputs.fill_rules["site_id"].isin(sites["site_id"])], first, dates[-1])
    rules = site_rules(config, inputs, rules)
    lifts, reading = _listed_lifts(config, inputs, sites, lifts_file)
    streams = site_streams(sites, rules, rates, lifts)
    lifts = given_file.with_streams(lifts, streams, reading)
    containers = list_containers(streams, sites, rules, rates, given_file.listed_fill(lifts))
    containers["learned"] &= past is not None
    require_rates(containers, why_none)
    listed = given_file.days_in_cycle(options, given_file.patterns_of(lifts, sites, first), first)
    if lifts_file and stay_close:
        given, last = dict[tuple[str, str], tuple[int, ...]](), listed
    else:
        given_file.require_drivable(options, lifts, sites, reading)
        given, last = dict(listed), _last_days(config, sites, first, stay_close)
    request = Request(config, inputs, dates, chosen, containers, past, given, last)
    jobs = build_jobs(config, first, containers.assign(tonnes=0.0, estimated=True, own_sd_t=0.0, shared_sd_t=0.0))
    cycles = tuple(_cycle(request, job, sites, stay_close or bool(options.change_cost)) for job in jobs)
    crews = doubt_crews(job for cycle in cycles for job in cycle.crewed.values())
    warnings = (*inputs.warnings, *reading.warnings, *_doubts(request), *crews)
    return replace(request, cycles=cycles, warnings=tuple(dict.fromkeys(warnings)))


def _past(config: Config, inputs: Inputs, first: dt.date) -> tuple[pd.DataFrame | None, str]:
    """The lifts before the cycle, and why a site may have none."""
    if config.tonnages is None:
        return None, "the config has no [tonnages]"
    try:
        return past_lifts(History.before(config, inputs, first)), f"their stream has no recent weight before {first}"
    except NoHistoryError as error:
        return None, str(error)


def _listed_lifts(
    config: Config, inputs: Inputs, sites: pd.DataFrame, location: str | None
) -> tuple[pd.DataFrame, Reading]:
    if location is None:
        types = dict.fromkeys(KEY, "str") | {"date": "datetime64[s]", "tonnes": "float", "cycle_days": "int"}
        return pd.DataFrame(columns=list(types)).astype(types), Reading("")
    lifts, reading = read_lifts(location, config, set(inputs.sites["site_id"]))
    lifts["cycle_days"] = given_file.own_cycle_days(config.calendar, lifts, reading)
    if not (is_ours := lifts["site_id"].isin(sites["site_id"])).any():
        raise reading.error("none of its sites is in use in the chosen districts; name another file")
    return respelled(config, inputs, lifts[is_ours]), reading


def _last_days(config: Config, sites: pd.DataFrame, first: dt.date, stay_close: bool) -> Days:
    try:
        known = with_patterns(lifts_in_force(config, first, sites["district"].unique()), sites)
    except InputError:
        if stay_close or config.calendar.change_cost:
            raise
        return {}  # a new calendar is how a damaged one is mended
    if known.empty and stay_close:
        raise InputError(
            f"--stay-close: the output has no calendar that has begun by {first}; name one with --lifts FILE"
        )
    patterns = {(row.site_id, row.stream): row.pattern for row in known.itertuples()}
    return given_file.days_in_cycle(config.calendar, patterns, first)


def _cycle(request: Request, job: Job, sites: pd.DataFrame, stays_close: bool) -> Cycle:
    options, dates, rounds = request.config.calendar, request.dates, request.inputs.rounds
    if len(job.sites) > MAX_VISITS_PER_PLAN:
        raise InputError(
            f"{job.label} has {len(job.sites):,} sites, over the limit of {MAX_VISITS_PER_PLAN:,} in one plan; split it"
        )
    keys = [(site.id, job.stream_of(site)) for site in job.sites]
    rows = request.containers.set_index(KEY).loc[keys].itertuples()
    last = request.last if stays_close else {}
    demands = (
        demand_of(options, dates, row, request.given.get(row.Index, ()), last.get(row.Index, ())) for row in rows
    )
    working = tuple(options.day_off(date) is None for date in dates)
    by_weekday = {date.weekday(): replace(job, date=date) for date in dates if not options.day_off(date)}
    crewed = (
        {} if rounds is None else dict(zip(by_weekday, with_crews(by_weekday.values(), rounds, sites), strict=True))
    )
    change_cost = usual_change_cost(job) if options.change_cost is None else options.change_cost
    return Cycle(job, dates, working, tuple(demands), change_cost if last else 0, crewed)


def _doubts(request: Request) -> Iterator[str]:
    options, containers, rejects = request.config.calendar, request.containers, request.inputs.rejects
    yield from describe_rejects(rejects[rejects["date"].isna()])
    is_given = pd.Series([key in request.given for key in containers[KEY].itertuples(index=False)])
    yield from doubt_containers(containers, is_given)
    if request.given and len(left := containers.loc[~is_given, "site_id"]):
        yield f"the given lifts lack {count_of(len(left), 'site')}, whose days are chosen: {some_of(left)}"
    if options.cycle_days % 7 and (options.weekdays != WEEKDAYS or containers["days"].notna().any()):
        yield (
            f"a cycle of {count_of(options.cycle_days, 'day')} repeats on other weekdays, and a lift that then falls "
            "on a day off is moved; whole weeks avoid that"
        )
