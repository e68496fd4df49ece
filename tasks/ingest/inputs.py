"""A city's files, once they are read and clean."""

import datetime as dt
from dataclasses import dataclass

import pandas as pd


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
