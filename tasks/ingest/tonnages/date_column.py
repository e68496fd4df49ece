"""Find each row's date. The file's name must not date rows that have dates or periods of their own."""

import datetime as dt
import re
from itertools import filterfalse

import numpy as np
import pandas as pd

from schemas.dates import YEARS
from schemas.inputs import SITES, TONNAGES
from schemas.wording import count_of, some_of
from tasks.ingest import vocabulary
from tasks.ingest.header import ColumnNames
from tasks.ingest.reading import Reading
from tasks.ingest.table import Table
from tasks.ingest.values.calendar_words import month_number, weekday_number
from tasks.ingest.values.days import ANY_ORDER, date_text_in, readings_of
from tasks.ingest.values.moments import holds_dates, parse_moments, spells_date
from tasks.ingest.values.text import as_text

YEAR = r"(?:19|20)\d\d"
PERIOD = re.compile(
    rf"(?i){YEAR}[-/年]\d\d?月?|{YEAR}\.(?:0[1-9]|1[0-2])|\d\d?[-/.]{YEAR}|"
    rf"{YEAR}[-/ ]?(?:[QWMH]|KW)\d\d?|(?:[QW]|KW) ?\d\d?[-/ ]+{YEAR}"
)
BY_NAME = ({"date": ""}, "to take the date in the file's name")
STRAY_GAP = np.timedelta64(300, "D")  # less than the year that a slip of one digit makes


def date_in_name(table: Table) -> str | None:
    return date_text_in(table.reading.file)


def expected_date(table: Table) -> dt.date | None:
    return readings_of(date_in_name(table) or "").get(ANY_ORDER)


def settle_date(table: Table, timezone: str) -> None:
    named, wanted = date_in_name(table), table.options.columns.get("date")
    # `day` may hold the weekday, and `data` anything.
    if "date" in table and table.header_of("date").casefold() in ("day", "data") and not holds_dates(table["date"]):
        del table.candidates["date"]
    if "date" in table:
        if wanted is None:
            _doubt_named(table)
        return
    if wanted is None and _join_parts(table):
        return
    headers = [*table.unread, *table.candidates.get("time", [])] if wanted != "" else []
    dated = [name for name in headers if holds_dates(table.cells[name]) and not vocabulary.STREAM(name)]
    if len(dated) == 1 and not wanted and (not named or _on_one_day(table, dated[0], timezone)):
        table.choose("date", dated[0], "it holds dates")
    elif dated := dated or [name for name in headers if _holds_serials(table, name)]:
        choices = [{"date": name} for name in dated[:3]]
        raise table.ask(f"{some_of(dated)} may hold the date", *choices, *([BY_NAME] if named else []))
    elif periods := [name for name in headers if _holds_other_periods(table, name)]:
        shown = some_of(sorted(set(table.sample.filled(periods[0]))), 3)
        doubt = (
            f"its rows have periods of their own in {periods[0]} ({shown}), and a plan needs days; export a date too"
        )
        raise table.ask(doubt, BY_NAME) if named else table.reading.error(doubt)
    elif not named:
        table.require("date", wanted, ", or put the date in the file's name")


def _doubt_named(table: Table) -> None:
    """`Date` may be that of the export or the invoice."""
    header = table.header_of("date")

    def days_in(name: str) -> list[str]:
        return [re.split(r"[T ]\d\d?:", text)[0] for text in table.sample[name]]

    for name in filterfalse(vocabulary.STREAM, table.unread):  # the code of waste 20 03 01 is no date
        if spells_date(table.sample[name][0]) and holds_dates(table.cells[name]) and days_in(name) != days_in(header):
            called = "date" in ColumnNames(TONNAGES, {}).candidates([name])
            if called or len(set(days_in(header))) == 1 < len(set(days_in(name))):
                mend = table.offer({"date": name}, {"date": header})
                table.reading.warn(f"{header} is read as the day of collection, but {name} holds other days; {mend}")
                return


def _join_parts(table: Table) -> bool:
    """Year, month and day, a column each."""
    parts = [next(filter(words, table.unread), "") for words in (vocabulary.YEAR, vocabulary.MONTH, vocabulary.DAY)]
    if not all(part and table.sample.holds_numbers(part) for part in parts):
        return False
    year, month, day = (as_text(table.cells[part]) for part in parts)
    table.cells[header := "-".join(parts)] = year + "-" + month + "-" + day
    table.cells = table.cells.drop(columns=parts)
    del table.sample
    table.choose("date", header, "each holds a part of it")
    return True


def _on_one_day(table: Table, header: str, timezone: str) -> bool:
    expected = expected_date(table)
    moments = parse_moments(table.cells[header], table.reading, table.options.date_order, timezone, expected)
    return expected is not None and bool(np.all(moments.dropna().dt.normalize() == pd.Timestamp(expected)))


def _holds_serials(table: Table, header: str) -> bool:
    """A spreadsheet's day numbers, from the year before the date in the file's name."""
    expected = expected_date(table)
    days = {readings_of(text).get(ANY_ORDER) for text in table.sample.filled(header)}
    near = expected is not None and all(day and 0 <= (expected - day).days < 366 for day in days)
    return near and bool(days - {expected}) and not vocabulary.ID(header) and not vocabulary.NO_SITE(header)


def _holds_other_periods(table: Table, header: str) -> bool:
    """Months, weeks or weekdays, other than the one that holds the date in the file's name."""
    texts = set(table.sample.filled(header))
    if not texts or ColumnNames(SITES, {}).candidates([header]):
        return False
    called = vocabulary.PERIOD(header) or vocabulary.DAY(header)
    if not called and (vocabulary.NO_SITE(header) or vocabulary.ID(header)):
        return False  # a driver called Jan, or ticket 12/2026
    spelled = all(PERIOD.fullmatch(text) or _names_month(text) for text in texts)
    if len(texts) > 1:
        weekdays = len(texts) <= 7 and all(
            len(text) > 2 and text.isalpha() and weekday_number(text) is not None for text in texts
        )
        return spelled or weekdays or (called and all(re.search(r"\d", text) and ":" not in text for text in texts))
    (text,), expected = texts, expected_date(table)
    if not spelled or (text.isalpha() and not called) or expected is None or re.search("(?i)[QWH]\\d", text):
        return False
    months = {month_number(word) if word.isalpha() else int(word) for word in re.findall(r"\d+|[^\W\d]{3,}", text)}
    return expected.month not in months


def _names_month(text: str) -> bool:
    match = re.fullmatch(r"([^\W\d]{3,})\.?(?:[-/ ]+\d\d(?:\d\d)?)?", text)
    return match is not None and month_number(match[1]) is not None


def warn_of_stray_dates(dates: pd.Series, reading: Reading) -> None:
    """A row with a slip in its year would never be planned."""
    first, last = dates.min(), dates.max()
    if last - first <= STRAY_GAP and first.year in YEARS:
        return
    counts = dates.value_counts().sort_index()
    days = counts.index.to_numpy()
    spells = np.cumsum(np.diff(days, prepend=days[:1]) > STRAY_GAP)
    rows_in_spell = np.bincount(spells, counts.to_numpy())[spells]
    stray = (rows_in_spell <= min(counts.sum() / 3, 5 + counts.sum() / 1000)) | ~counts.index.year.isin(YEARS)
    if stray.any():
        rows = dates[dates.isin(days[stray])]
        shown = some_of((f"row {row} ({day.date()})" for row, day in rows[:3].items()), 3, total=len(rows))
        reading.warn(f"some dates lie far from the others, so check the year of {count_of(len(rows), 'row')}: {shown}")
