"""Parse one file of tonnages, without regard to any other file."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from schemas.config.inputs import TonnageFiles
from schemas.inputs import TONNAGES
from schemas.wording import count_of
from tasks.ingest.files import File
from tasks.ingest.opening import open_tables
from tasks.ingest.reading import HARMLESS, TOTALS, Reading, Verdicts
from tasks.ingest.sites.keys import SiteKeys
from tasks.ingest.table import Choice, Table
from tasks.ingest.tonnages.date_column import BY_NAME, date_in_name, expected_date, warn_of_stray_dates
from tasks.ingest.tonnages.layout import as_weighings
from tasks.ingest.tonnages.reversals import warn_of_voided
from tasks.ingest.tonnages.weights import read_net_weights
from tasks.ingest.values.moments import TIME_OF_DAY, TIMESTAMPS, holds_dates, parse_moments
from tasks.ingest.values.text import as_names, as_text, without_nulls
from tasks.model.job import MIXED

NAME = pa.dictionary(pa.int32(), pa.large_string())
ROWS = pa.schema(
    {
        "file": NAME,
        "row": pa.int32(),
        "date": pa.timestamp("s"),
        "site_id": NAME,
        "stream": NAME,
        "tonnes": pa.float64(),
        "timed": pa.bool_(),  # it has a time of day
        "digest": pa.uint64(),  # equal for identical rows
        "reason": NAME,  # why it is rejected, or null
        "value": pa.large_string(),
    }
)
BATCH_ROWS = 100_000
UNDATED = "unreadable date"


@dataclass(frozen=True)
class Parsed:
    rows: pa.Table  # of ROWS
    readings: list[Reading]


def parse_file(file: File, options: TonnageFiles, timezone: str, keys: SiteKeys) -> Parsed:
    tables = open_tables(file, options, TONNAGES, timezone, keys.letters)
    if not tables:
        blank = Reading(file.name)
        blank.warn("it is empty; export it again")
        return Parsed(ROWS.empty_table(), [blank])
    rows = [_parse_table(table, options, timezone, keys) if len(table.cells) else _no_rows(table) for table in tables]
    return Parsed(pa.concat_tables(rows), [table.reading for table in tables])


def _no_rows(table: Table) -> pa.Table:
    """A day without collections has a header only. A single line of anything else is no such day."""
    if len(table.cells.columns) and not {"date", "tonnes"} & table.candidates.keys():
        table.require("site_id")
    return ROWS.empty_table()


def _parse_table(table: Table, options: TonnageFiles, timezone: str, keys: SiteKeys) -> pa.Table:
    table = as_weighings(table, options, keys, timezone)
    sites, streams = as_names(table["site_id"]), _streams(table)
    date_texts = _date_texts(table)
    moments = parse_moments(date_texts, table.reading, options.date_order, timezone, expected_date(table))
    dates = moments.dt.normalize()
    verdicts = _judge(table, sites, dates, date_texts)
    tonnes = read_net_weights(table, options, timezone, verdicts)
    warn_of_voided(table, tonnes)
    if dates.notna().any():
        warn_of_stray_dates(dates, table.reading)
        table.reading.days = [str(day.date()) for day in (dates.min(), dates.max())]
    if dates.hasnans:
        _require_most_dates(table, verdicts.faults(), options)
    columns = {
        "file": pa.DictionaryArray.from_arrays(np.zeros(len(dates), np.int32), [table.reading.file]),
        "row": dates.index.to_numpy(),
        "date": _with_rejects_dated(dates, verdicts),
        "site_id": sites,
        "stream": streams,
        "tonnes": tonnes,
        "timed": _timed(date_texts, moments > dates, TIMESTAMPS in table.reading.guesses),
        "digest": _digests(table, moments, tonnes),
        "reason": pa.array(verdicts.reasons, pa.large_string()).dictionary_encode(),
        "value": _values(table, tonnes, verdicts),
    }
    return pa.table(columns).cast(ROWS)


def _streams(table: Table) -> pd.Series:
    if "stream" not in table:
        return pd.Series(pd.Categorical.from_codes(np.zeros(len(table.cells), np.int8), [MIXED]), table.cells.index)
    names = without_nulls(as_names(table["stream"]))
    if MIXED in names.cat.categories:
        return names.mask(names == "", MIXED).cat.remove_unused_categories()
    return names.cat.rename_categories({"": MIXED})


def _values(table: Table, tonnes: pd.Series, verdicts: Verdicts) -> np.ndarray:
    """Negative weights are judged once all files are read, and listed as they were written."""
    negative = ((tonnes < 0) & verdicts.sound).to_numpy()
    values = verdicts.values.copy()
    values[negative] = as_text(table["tonnes"][negative])
    return values


def _date_texts(table: Table) -> pd.Series:
    texts = as_text(table["date"])
    if (named := date_in_name(table)) and (texts == "").any():
        table.reading.facts["date"] = "from the file's name"
        texts = texts.replace("", named)
    if "time" in table:
        clocks = as_text(table["time"]).str.replace(r"^.*\d[ T](\d\d?:\d\d)", r"\1", regex=True)
        bare_days = texts.str.replace(r"[ T]00:00(:00(\.0+)?)?(Z|\+00(:?00)?)?$", "", regex=True)
        apart = clocks.str.fullmatch(TIME_OF_DAY) & ~bare_days.str.contains(":", regex=False)
        texts = texts.mask(apart, bare_days + " " + clocks)
    return texts


def _timed(date_texts: pd.Series, after_midnight: pd.Series, utc_dates: bool) -> pd.Series:
    """Programs that know no bare dates write them all as midnight."""
    if utc_dates:
        return after_midnight
    if after_midnight.any():
        return after_midnight | date_texts.str.contains(":", regex=False)
    return date_texts.str.contains(r":\d\d(?:\.\d+)?(?:Z|[-+][\d:]+)$")


def _judge(table: Table, sites: pd.Series, dates: pd.Series, date_texts: pd.Series) -> Verdicts:
    nameless = sites == ""
    verdicts = table.first_verdicts(nameless | dates.isna())
    if nameless.any():
        # A last row with nothing but a weight is a total that lacks its label.
        last = (sites.index == sites.index[-1]) & (as_text(table["date"]) == "") & (len(sites) > 2)
        verdicts.reject(nameless & last, TOTALS, table.row_texts(last))
        verdicts.reject(nameless, "no site id", table.row_texts(nameless))
    verdicts.reject(dates.isna(), UNDATED, date_texts)
    return verdicts


def _require_most_dates(table: Table, faults: pd.DataFrame, options: TonnageFiles) -> None:
    """These rows belong to no day, so no day's share of rejects would count them."""
    undated = faults[faults["reason"] == UNDATED]
    if len(undated) > options.max_rejected_share * len(table.cells):
        raise table.reading.error(
            f"{undated['value'].iloc[0]!r} is no date, and {count_of(len(undated), 'row')} of {len(table.cells):,} "
            f"have none, which is above max_rejected_share; write dates as 2026-03-02{_other_dates(table)}",
            undated.index[0],
        )


def _other_dates(table: Table) -> str:
    choices: list[Choice] = [{"date": name} for name in table.unread if holds_dates(table.cells[name])]
    choices += [BY_NAME] if date_in_name(table) else []
    return f", or {table.offer(*choices)}" if choices else ""


def _with_rejects_dated(dates: pd.Series, verdicts: Verdicts) -> pd.Series:
    """A reject without a date is listed with every day, unless it plainly goes with one."""
    if not dates.hasnans:
        return dates
    if dates.nunique() == 1:
        return dates.ffill().bfill()
    return dates.mask(np.isin(verdicts.reasons, HARMLESS), dates.ffill().bfill())


def _digests(table: Table, moments: pd.Series, tonnes: pd.Series) -> np.ndarray:
    """A second container lifted in the same minute differs in some column, also in one that we do not read."""
    digests = pd.util.hash_array(moments.to_numpy()) * np.uint64(3) + pd.util.hash_array(tonnes.round(9).to_numpy())
    if table.unread:
        columns = [pa.array(as_text(table.cells[name]), pa.large_string()) for name in sorted(table.unread)]
        others = pc.binary_join_element_wise(*columns, pa.scalar("|", pa.large_string()))
        for start in range(0, len(others), BATCH_ROWS):
            texts = others[start : start + BATCH_ROWS].to_numpy(zero_copy_only=False)
            digests[start : start + BATCH_ROWS] += pd.util.hash_array(texts, categorize=False)
    return digests
