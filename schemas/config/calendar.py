"""[calendar]: the cycle of collection days, and the days on which no truck goes out."""

import datetime as dt
import re
from collections.abc import Mapping
from functools import cache

from pydantic import Field, NonNegativeFloat, field_validator

from schemas.config.base import Section
from schemas.dates import WEEKDAY_NAMES, WEEKDAYS
from schemas.wording import suggest_name

COUNTRY = r"[A-Za-z]{2,3}(-.+)?"


class CalendarOptions(Section):
    cycle_days: int = Field(default=28, ge=1, le=366)
    weekdays: tuple[str, ...] = WEEKDAYS
    holidays: tuple[dt.date | str, ...] = ()  # dates, and codes such as NL or DE-BY
    overflow_risk: float = Field(default=0.1, ge=1e-6, le=0.5)  # of a lift whose weight is learned
    change_cost: NonNegativeFloat | None = None  # for each lift that leaves the last calendar

    def holiday_on(self, date: dt.date) -> str | None:
        """Its name, which is empty for a listed date. None on any other day."""
        for entry in self.holidays:
            if isinstance(entry, str) and (name := _public_holidays(entry, date.year).get(date)):
                return name
        return "" if date in self.holidays else None

    def is_holiday(self, date: dt.date) -> bool:
        return self.holiday_on(date) is not None

    def day_off(self, date: dt.date) -> str | None:
        """Why no truck goes out; None on a working day."""
        if (name := self.holiday_on(date)) is not None:
            return f"a holiday ({name})" if name else "a holiday"
        return None if WEEKDAYS[date.weekday()] in self.weekdays else "not a working day"

    @field_validator("weekdays", mode="before")
    @classmethod
    def _known_weekdays(cls, names: object) -> object:
        names = re.split(r"[|,]", names) if isinstance(names, str) else names
        if not isinstance(names, list | tuple):
            return names
        if not names:
            raise ValueError("the list is empty; name the days on which trucks go out, or leave the key out for all")
        return tuple(sorted({_weekday(str(name).strip()) for name in names}, key=WEEKDAYS.index))

    @field_validator("holidays", mode="before")
    @classmethod
    def _dates_and_countries(cls, entries: object) -> object:
        return tuple(map(_holiday, entries if isinstance(entries, list | tuple) else [entries]))


def _weekday(text: str) -> str:
    for short, name in zip(WEEKDAYS, WEEKDAY_NAMES, strict=True):
        if len(text) >= 2 and name.casefold().startswith(text.casefold()):
            return short
    raise ValueError(f"{text!r} is no weekday; choose from {', '.join(WEEKDAYS)}")


def _holiday(entry: object) -> dt.date | str:
    if isinstance(entry, dt.date):
        return dt.date(entry.year, entry.month, entry.day)
    text = str(entry).strip()
    if re.fullmatch(COUNTRY, text):
        country, dash, region = text.partition("-")
        code = country.upper() + dash + region
        _public_holidays(code, dt.date.today().year)
        return code
    try:
        return dt.date.fromisoformat(text)
    except ValueError:
        raise ValueError(
            f'{entry!r} is no date and no country; write a date as "2026-12-25", a country as "NL", a region as "DE-BY"'
        ) from None


@cache
def _public_holidays(code: str, year: int) -> Mapping[dt.date, str]:
    import holidays  # slow to load

    country, _, region = code.partition("-")
    if country not in holidays.registry.EntityLoader.get_country_codes():
        raise ValueError(f'no holidays are known for {country!r}; write an ISO code such as "NL", or list the dates')
    regions = {name.casefold(): name for name in holidays.country_holidays(country).subdivisions}
    if region and region.casefold() not in regions:
        mend = suggest_name(region, regions.values()) if regions else "leave it out"
        raise ValueError(f"{country} has no region {region!r}; {mend}")
    return dict(holidays.country_holidays(country, regions.get(region.casefold()), years=year, language="en_US"))
