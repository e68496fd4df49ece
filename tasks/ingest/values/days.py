"""The usual spellings of a date. The order of day and month is settled, never guessed."""

import datetime as dt
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache

from tasks.ingest.reading import Reading
from tasks.ingest.values.calendar_words import month_number, weekday_number

ORDERS = {"dmy": "day first", "mdy": "month first"}
ANY_ORDER = ""
EXCEL_EPOCH = dt.date(1899, 12, 30)
SERIALS = range(29_221, 73_051)  # 1980 to 2099, so that a plain number is seldom taken for a date
FILLERS = set("st nd rd th er de del of \u0433 r 年 月 日 号 號 년 월 일".split())  # noqa: SIM905
# The year before each era's first, in Japan and Taiwan.
ERAS = {"令和": 2018, "R": 2018, "平成": 1988, "H": 1988, "昭和": 1925, "民國": 1911, "民国": 1911}
ERA_YEAR = re.compile(rf"^(?:中華)?({'|'.join(ERAS)})\.? ?(\d{{1,3}}|元)(?=[-./年 ])")
BUDDHIST_YEARS, BUDDHIST_OFFSET = range(2530, 2620), 543  # as Thailand counts
DATE_IN_NAME = re.compile(
    r"(?<!\d)(?:(?:19|20)\d\d([-_./]?)\d\d\1\d\d(?=\D|$|\d{4}(?:\d\d)?(?!\d))|\d{4}年\d\d?月\d\d?"
    r"|(?:\d{4}[-_.]\d\d?[-_.]\d\d?|\d\d?[-_. ](?:\d\d?|[^\W\d_]{3,9})[-_. ](?:19|20)\d\d|\d{4}20\d\d)(?!\d))"
)


def parse_days(
    texts: Iterable[str], reading: Reading, order: str | None, expected: dt.date | None = None
) -> dict[str, dt.date | None]:
    """The date that each text means, if any. `expected` is a date that should be among them."""
    readings = {text: readings_of(text) for text in texts}
    if order is None:
        order = _settle({text: dates for text, dates in readings.items() if dates}, reading, expected)
    if any(dates and ANY_ORDER not in dates for dates in readings.values()):
        reading.facts["date order"] = ORDERS.get(order, "year first")
    return {text: dates.get(ANY_ORDER) or dates.get(order) for text, dates in readings.items()}


def _settle(readings: dict[str, dict[str, dt.date]], reading: Reading, expected: dt.date | None) -> str:
    ordered = {text: dates for text, dates in readings.items() if ANY_ORDER not in dates}
    if _year_may_lead(ordered):
        choices = {**ORDERS, "ymd": "year first"}
        raise reading.unsettled("date_order", choices, f"dates such as {min(ordered)!r} can be read in several ways")
    # The orders that make a date of every text.
    possible = [
        order for order in ORDERS if all(order in dates for dates in ordered.values() if dates.keys() - {"ymd"})
    ]
    if not possible:
        day_first, month_first = (next(t for t, d in ordered.items() if d.keys() & ORDERS == {o}) for o in ORDERS)
        doubt = f"{day_first!r} has the day first and {month_first!r} the month, so one of them is wrong"
        raise reading.unsettled("date_order", ORDERS, doubt)
    doubtful = [text for text, dates in ordered.items() if dates.get("dmy") != dates.get("mdy")]
    if len(possible) == 2 and doubtful:
        possible = [order for order in possible if any(dates.get(order) == expected for dates in ordered.values())]
    if len(possible) == 1:
        reading.proven["date_order"] = possible[0]
    elif not all(re.match(r"\d+\. ?\d+\.", text) for text in doubtful):  # no country writes month.day.year
        raise reading.unsettled("date_order", ORDERS, f"{doubtful[0]!r} can be read in two ways")
    return possible[0] if possible else "dmy"


def _year_may_lead(ordered: dict[str, dict[str, dt.date]]) -> bool:
    """26/03/01, 26/03/02, 26/03/03 is more likely three days than three years."""
    dates = [dates["ymd"] for dates in ordered.values() if "ymd" in dates]
    return len(dates) == len(ordered) and len({date.day for date in dates}) > len({date.year for date in dates})


@lru_cache(maxsize=16_384)
def readings_of(text: str) -> dict[str, dt.date]:
    """The date under each order that makes one of it, or under ANY_ORDER if its spelling leaves no doubt."""
    text = unicodedata.normalize("NFKC", text).strip()
    text = ERA_YEAR.sub(lambda era: str(ERAS[era[1]] + int(era[2].replace("元", "1"))), text)
    if len(text) > 60 or re.search(r"[^\w\s.,/()'-]", text):
        return {}
    if match := re.fullmatch(r"(\d{5})(?:[.,]\d+)?", text):
        return {ANY_ORDER: EXCEL_EPOCH + dt.timedelta(int(match[1]))} if int(match[1]) in SERIALS else {}
    if match := re.fullmatch(r"(\d{8})(?:\.0)?", text):
        year_first = _dates({ANY_ORDER: (text[:4], text[4:6], text[6:8])}) if text[:2] in ("19", "20") else {}
        return year_first or _from_numbers(text[:2], text[2:4], text[4:8])
    numbers = re.findall(r"\d+", text)
    if len(numbers) not in (2, 3):
        return {}
    words = [word for word in re.findall(r"[^\W\d_]+", text) if word.lower() not in FILLERS]
    if len(numbers) == 3:
        return _from_numbers(*numbers) if all(weekday_number(word) is not None for word in words) else {}
    return _from_month_name(numbers, words)


def _from_month_name(numbers: list[str], words: list[str]) -> dict[str, dt.date]:
    # The month follows the weekday: in "mar 3 feb 2026", mar is Tuesday.
    month = next(filter(None, map(month_number, reversed(words))), None)
    if month is None or any(month_number(word) is None and weekday_number(word) is None for word in words):
        return {}
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    return _dates({ANY_ORDER: (year, str(month), day)})


def _from_numbers(first: str, second: str, third: str) -> dict[str, dt.date]:
    if len(first) == 4:
        return _dates({ANY_ORDER: (first, second, third)})
    if len(first) == 3 and first[0] == "1":  # Taiwan counts years from 1912
        return _dates({ANY_ORDER: (str(int(first) + 1911), second, third)})
    return _dates({"dmy": (third, second, first), "mdy": (third, first, second), "ymd": (first, second, third)})


def _dates(spellings: dict[str, tuple[str, str, str]]) -> dict[str, dt.date]:
    dates = {}
    for order, (year, month, day) in spellings.items():
        if (len(year) == 2 or (len(year) == 4 and int(year) >= 1800)) and len(month) <= 2 and len(day) <= 2:
            with suppress(ValueError):
                century = 0 if len(year) == 4 else 1900 if int(year) >= 70 else 2000
                offset = BUDDHIST_OFFSET if int(year) in BUDDHIST_YEARS else 0
                dates[order] = dt.date(century + int(year) - offset, int(month), int(day))
    return dates


def date_text_in(name: str) -> str | None:
    """The one date in a file's name, else in its path. Two dates are a range, and name no day."""
    for part in (name.rpartition("/")[2], name):
        texts = {match[0] for match in DATE_IN_NAME.finditer(part) if readings_of(match[0])}
        if texts:
            return texts.pop() if len(texts) == 1 else None
    return None
