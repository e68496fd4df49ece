"""A city's files, once they are read and clean."""

import datetime as dt
from dataclasses import dataclass

import fsspec
import pandas as pd

from schemas.config import Config
from schemas.config.base import parse_clock
from schemas.errors import InputError
from tasks.ingest.table import read_numbers, read_whole

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
TONNES_PER = {"t": 1.0, "kg": 1e-3, "lb": 0.45359237e-3, "short_ton": 0.90718474}


@dataclass(frozen=True)
class Inputs:
    """Dates are datetime64 at midnight, places WGS 84 and weights tonnes."""

    # site_id, district, lon, lat, name, service_min, open and close (datetime.time), vehicles (tuple of ids),
    # days (tuple of weekdays, Monday 0), kerbside, valid_from, valid_to. An option that is not given is None or NaT.
    sites: pd.DataFrame
    # date, site_id, stream, tonnes: one row per site, day and stream; NaN where the weight is blank.
    tonnages: pd.DataFrame
    # date (NaT for a row that belongs to no day), file, row, reason, value.
    rejects: pd.DataFrame
    # Every date that the tonnage files cover, also outside the range that was asked for.
    dates: tuple[dt.date, ...]
    warnings: tuple[str, ...] = ()

    def sites_on(self, date: dt.date) -> pd.DataFrame:
        """The sites that were valid on that day, one row each."""
        day = pd.Timestamp(date)
        return self.sites[~((self.sites["valid_from"] > day) | (self.sites["valid_to"] < day))]


def read_inputs(
    config: Config, first: dt.date | None = None, last: dt.date | None = None, *, cache: bool = True
) -> Inputs:
    if config.sites is None:
        raise InputError("the config has no [sites]; add it, with the path of the site list")
    sites = _read_sites(config)
    rows = _read_tonnages(config)
    dates = tuple(day.date() for day in sorted(rows["date"].unique()))
    rows = rows[rows["date"].between(pd.Timestamp(first or dt.date.min), pd.Timestamp(last or dt.date.max))]
    reason = pd.Series("", index=rows.index).mask(rows["repeated"], "repeated row")
    reason = reason.mask(rows["tonnes"] < 0, "negative weight")
    reason = reason.mask(~rows["site_id"].isin(sites["site_id"]), "unknown site")
    rejects = rows.assign(reason=reason, value=rows["site_id"])[reason != ""]
    tonnages = rows[reason == ""].groupby(["date", "site_id", "stream"])["tonnes"].sum(min_count=1).reset_index()
    return Inputs(sites, tonnages, rejects[["date", "file", "row", "reason", "value"]], dates)


def _read_sites(config: Config) -> pd.DataFrame:
    assert config.sites
    path = config.sites.path
    sites = read_whole(path).rename(columns={theirs: ours for ours, theirs in config.sites.columns.items()})
    options = {
        "name": str,
        "open": parse_clock,
        "close": parse_clock,
        "vehicles": lambda text: tuple(text.split("|")),
        "days": lambda text: tuple(WEEKDAYS.index(day) for day in text.split("|")),
    }
    names = ["site_id", "district", "lon", "lat", "service_min", *options, "kerbside", "valid_from", "valid_to"]
    sites = sites.reindex(columns=names, fill_value="")
    for name, parse in options.items():
        sites[name] = pd.Series([parse(text) if text else None for text in sites[name]], sites.index, dtype=object)
    for name in ("lon", "lat", "service_min"):
        sites[name] = read_numbers(sites[name], path)
    for name in ("valid_from", "valid_to"):
        sites[name] = pd.to_datetime(sites[name])
    sites["kerbside"] = sites["kerbside"].str.lower() == "true"
    return sites.fillna({"service_min": config.sites.service_min}).reset_index(drop=True)


def _read_tonnages(config: Config) -> pd.DataFrame:
    rows = pd.DataFrame(columns=["date", "site_id", "tonnes", "file", "row"], dtype="str")
    if section := config.tonnages:
        names = {theirs: ours for ours, theirs in section.columns.items()}
        paths = [file.path for file in fsspec.open_files(section.path)]
        rows = pd.concat(read_whole(path).rename(columns=names).assign(file=path) for path in paths)
        rows["tonnes"] = read_numbers(rows["tonnes"], section.path) * TONNES_PER[section.unit or "t"]
        rows["repeated"] = rows.drop(columns="file").duplicated() & (rows["date"].str.len() > 10)
        rows = rows.reset_index(names="row")
    stamps = pd.to_datetime(rows["date"], format="ISO8601")
    if stamps.dt.tz:
        stamps = stamps.dt.tz_convert(config.timezone).dt.tz_localize(None)
    stream, repeated = rows.get("stream", "mixed"), rows.get("repeated", False)
    return rows.assign(date=stamps.dt.normalize(), stream=stream, repeated=repeated).astype({"tonnes": float})
