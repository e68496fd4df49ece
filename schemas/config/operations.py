"""[schedule] and [workers]: when the flows run, and on what."""

import datetime as dt
import re

from pydantic import Field, PositiveInt, field_validator

from schemas.config.base import Section
from schemas.config.cron import plain_cron

LOCAL_CLUSTER = "local"


class Schedule(Section):
    cron: str = "0 22 * * *"  # by the clock of the config's time zone
    days_ahead: int = Field(default=1, ge=-366, le=366)
    retries: int = Field(default=3, ge=0, le=1000)  # while the day has no rows; the last try forecasts it
    retry_min: float = Field(default=10, gt=0, le=24 * 60)
    webhook_url: str | None = None

    def day_planned(self, due_on: dt.date) -> dt.date:
        return due_on + dt.timedelta(days=self.days_ahead)

    @field_validator("cron")
    @classmethod
    def _fires(cls, cron: str) -> str:
        try:
            plain_cron(cron)
        except ValueError as error:
            raise ValueError(
                f'{cron!r} is no schedule ({error}); write minute, hour, day, month and weekday, as in "0 22 * * *"'
            ) from None
        return cron

    @field_validator("webhook_url")
    @classmethod
    def _is_http(cls, url: str | None) -> str | None:
        if url is not None and not re.fullmatch(r"https?://[^\s/]+\S*", url):
            raise ValueError("this is no web address; start it with https:// or http://")
        return url


class Workers(Section):
    threads: PositiveInt | None = None
    dask: str | None = None

    @field_validator("dask")
    @classmethod
    def _is_cluster(cls, cluster: str | None) -> str | None:
        if cluster not in (None, LOCAL_CLUSTER) and not re.fullmatch(r"(\w+://)?[^\s/]+:\d{1,5}", cluster or ""):
            raise ValueError(f'{cluster!r} is neither "local" nor a scheduler\'s address such as "tcp://host:8786"')
        return cluster
