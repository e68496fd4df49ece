"""Dates with or without a time of day, and clock times."""

import datetime as dt
import re
import unicodedata
from contextlib import suppress

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from tasks.ingest.reading import Reading
from tasks.ingest.values.days import BUDDHIST_YEARS, parse_days, readings_of
from tasks.ingest.values.text import as_text, map_distinct
from tasks.model.clock import DAY_S

HALF_DAY = r"[AaPp]\.? ?[Mm]\.?"
OFFSET = r"Z|z|(?:UTC|GMT)?[-+]\d\d?(?::?\d\d)?|UTC|GMT|CES?T|EES?T"
TIME_OF_DAY = rf"(?:上午|下午)? ?\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:{HALF_DAY}|Uhr|h)? ?(?:{OFFSET})?"
DAY_AND_TIME = rf"^(?P<day>.*?)(?:(?:^|[T\s,]+)(?P<clock>{TIME_OF_DAY}))?$"
TIMESTAMPS = "timestamps"  # the subject of a guess
ZONE_HOURS = {"CET": 1, "CEST": 2, "EET": 2, "EEST": 3}


def parse_moments(
    column: pd.Series, reading: Reading, order: str | None, timezone: str, expected: dt.date | None = None
) -> pd.Series:
    """Times on the clock of `timezone`: midnight for a bare date, NaT for a cell that is no date."""
    codes, texts = pd.factorize(as_text(column))
    cells = pa.array(texts, pa.large_string())
    moments = _parse_iso(cells, reading, timezone)
    if moments is None:
        moments = _parse_spelled(cells, reading, order, timezone, expected)
    return pd.Series(moments.to_numpy("datetime64[us]")[codes], column.index)


def holds_dates(column: pd.Series) -> bool:
    """Whether most of the first cells spell a date. A plain number is not taken for one."""
    texts = [text for text in as_text(column[:20]) if text]
    return sum(map(spells_date, texts)) > len(texts) / 2


def spells_date(text: str) -> bool:
    match = re.match(DAY_AND_TIME, text, re.DOTALL) if len(text) < 60 else None
    return bool(match and readings_of(match["day"]) and not re.fullmatch(r"\d{5}([.,]\d+)?", text))


def _parse_iso(cells: pa.Array, reading: Reading, timezone: str) -> pd.Series | None:
    """Arrow's own parser, for the many files that it can take whole."""
    for zone in (None, "UTC"):
        with suppress(pa.ArrowInvalid):
            cells[:9].cast(pa.timestamp("us", zone))  # Arrow tries every cell before it gives up
            moments = cells.cast(pa.timestamp("us", zone)).to_pandas()
            if len(moments) and moments.iloc[0].year in BUDDHIST_YEARS:
                return None
            return _on_clock(moments, reading, timezone) if zone else moments
    return None


def _on_clock(moments: pd.Series, reading: Reading, timezone: str) -> pd.Series:
    """Databases and portals write a bare date as its midnight in UTC."""
    local, in_utc = moments.dt.tz_convert(timezone).dt.tz_localize(None), moments.dt.tz_localize(None)
    if not (_at_midnight(in_utc[:9]) and _at_midnight(in_utc) and in_utc.notna().any()):
        return local
    reading.guesses[TIMESTAMPS] = "dates, since all are midnight in UTC"
    if (local < in_utc).any():
        reading.warn(
            f"all its timestamps are midnight in UTC, so they are read as dates, not as evenings in {timezone}"
        )
    return in_utc


def _at_midnight(moments: pd.Series) -> bool:
    return not (moments > moments.dt.normalize()).any()


def _parse_spelled(
    cells: pa.Array, reading: Reading, order: str | None, timezone: str, expected: dt.date | None
) -> pd.Series:
    """Days and clock times are parsed apart, since few of either are distinct."""
    cells = _with_clocks(pc.utf8_normalize(cells, "NFKC"))
    parts = pc.extract_regex(cells, "(?s)" + DAY_AND_TIME)
    day_texts, clocks = (pd.Series(pc.struct_field(parts, name), dtype="str") for name in ("day", "clock"))
    dates = parse_days(day_texts.unique(), reading, order, expected)
    days = map_distinct(day_texts, lambda text: np.datetime64(dates[text] or "NaT", "us"), "datetime64[us]")
    moments = days + pd.to_timedelta(map_distinct(clocks, _seconds_into_day, float), unit="s").dt.as_unit("us")
    offsets_s = map_distinct(clocks, _offset_s, float)
    in_utc = (moments - pd.to_timedelta(offsets_s, unit="s").dt.as_unit("us")).dt.tz_localize("UTC")
    return moments.where(offsets_s.isna(), _on_clock(in_utc, reading, timezone))


def _with_clocks(cells: pa.Array) -> pa.Array:
    """Spell out the timestamps that are only digits."""
    cells = pc.replace_substring_regex(cells, r"^(20\d{6})[T_ ]?(\d\d)(\d\d)(\d\d)(Z?)$", r"\1 \2:\3:\4\5")
    numeric = pc.match_substring_regex(cells, r"^(\d{5}[.,]\d+|1\d{9}|1\d{12})$")
    spelled = pa.array(map(_spell_number, cells.filter(numeric).to_pylist()), pa.large_string())
    return pc.replace_with_mask(cells, numeric, spelled)


def _spell_number(text: str) -> str:
    if not text.isdigit():  # a spreadsheet's serial, with the time as a share of the day
        minutes, seconds = divmod(min(round(float("0." + text[6:]) * DAY_S), DAY_S - 1), 60)
        return f"{text[:5]} {minutes // 60}:{minutes % 60:02}:{seconds:02}"
    moment = dt.datetime.fromtimestamp(int(text[:10]), dt.UTC)
    # pandas and map servers write a bare date to JSON as the Unix time of its midnight in UTC.
    return moment.isoformat() if moment.time() != dt.time.min else moment.date().isoformat()


def _seconds_into_day(clock: str) -> float:
    if not clock:
        return 0
    hour, minute, second = re.findall(r"(\d+):(\d+)(?::(\d+(?:[.,]\d+)?))?", clock)[0]
    hours, seconds = int(hour), float(second.replace(",", ".") or 0)
    if (half := re.search(f"{HALF_DAY}|[上下]午", clock)) and hours <= 12:
        hours = hours % 12 + (12 if half[0][0] in "Pp下" else 0)
    total_s = hours * 3600 + int(minute) * 60 + seconds
    return total_s if total_s <= DAY_S and int(minute) < 60 and seconds < 61 else np.nan


def _offset_s(clock: str) -> float:
    if match := re.search(r"([-+])(\d\d?):?(\d\d)?$", clock):
        return (int(match[2]) * 3600 + int(match[3] or 0) * 60) * (-1 if match[1] == "-" else 1)
    return ZONE_HOURS.get(match[0], 0) * 3600 if (match := re.search(f"(?:{OFFSET})$", clock)) else np.nan


def parse_clock_cell(cell: str | float) -> dt.time:
    """06:30, 6:30 pm, 6h30, 0630, or a spreadsheet's share of a day. 24:00 is the day's last instant."""
    text = unicodedata.normalize("NFKC", str(cell))
    text = re.sub(r"^(1899|1900|1904|1970)-\d\d-\d\d[T ]", "", text)  # the date that comes with a bare time
    if re.fullmatch(r"0[.,]\d{3,}", text) or (isinstance(cell, float) and 0 <= cell < 1):
        seconds: float = round(float(text.replace(",", ".")) * DAY_S)
    else:
        text = re.sub(rf"^(\d\d?)(?:[.hu]?(\d\d)|h)?( ?(?:{HALF_DAY}|Uhr))?$", _with_colon, text)
        seconds = _seconds_into_day(text) if re.fullmatch(TIME_OF_DAY, text) and np.isnan(_offset_s(text)) else np.nan
    if np.isnan(seconds):
        raise ValueError(cell)
    return dt.time.max if seconds == DAY_S else (dt.datetime.min + dt.timedelta(seconds=int(seconds))).time()


def _with_colon(match: re.Match[str]) -> str:
    return f"{match[1]}:{match[2] or '00'}{match[3] or ''}"
