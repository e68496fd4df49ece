"""Parse all the files that [tonnages] names, and keep the rows of the days asked for."""

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass, replace

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from schemas.config.inputs import TonnageFiles
from schemas.dates import YEARS
from schemas.errors import InputError
from tasks.ingest.files import File, find_files
from tasks.ingest.reading import Reading, UnsettledError
from tasks.ingest.sites.keys import SiteKeys
from tasks.ingest.tonnages.cache import parse_once, tidy_cache
from tasks.ingest.tonnages.parse import ROWS, Parsed, parse_file
from tasks.model.job import MIXED

Parser = Callable[[File, TonnageFiles], Parsed]


@dataclass(frozen=True)
class Gathered:
    rows: pd.DataFrame  # of ROWS, in the order of the files' names
    dates: tuple[dt.date, ...]  # also those outside the range
    readings: tuple[Reading, ...]  # of the files that bear on the range


def make_parser(timezone: str, keys: SiteKeys, cache: bool) -> Parser:
    def parse(file: File, options: TonnageFiles) -> Parsed:
        file = replace(file)  # a copy holds the content, and lets go of it
        if not cache:
            return parse_file(file, options, timezone, keys)
        settings = f"{options.model_dump_json(exclude={'path'})} {timezone} {keys.letters}"
        return parse_once(file, settings, keys.digest, lambda: parse_file(file, options, timezone, keys))

    if cache:
        tidy_cache()
    return parse


def gather(options: TonnageFiles | None, parse: Parser, first: dt.date | None, last: dt.date | None) -> Gathered:
    if options is None:
        return Gathered(ROWS.empty_table().to_pandas(), (), ())
    files = find_files(options.path)
    kept: dict[str, Parsed] = {}
    dates: set[dt.datetime] = set()
    proven: dict[str, set[str]] = {}
    lone_streams: list[tuple[File, TonnageFiles, list[str]]] = []
    streams: set[str] = set()

    def take(file: File, settings: TonnageFiles) -> None:
        parsed = parse(file, settings)
        dates.update(pc.unique(parsed.rows["date"]).drop_null().to_pylist())
        for key, value in (item for reading in parsed.readings for item in reading.proven.items()):
            proven.setdefault(key, set()).add(value)
        streams.update(name.casefold() for name in pc.unique(parsed.rows["stream"]).to_pylist())
        lone_streams.extend((file, settings, r.lone_stream) for r in parsed.readings if r.lone_stream)
        rows = _within(parsed.rows, first, last)
        if len(rows) or not len(parsed.rows):
            kept[file.name] = Parsed(rows, parsed.readings)

    doubted = []
    for file in files:
        try:
            take(file, options)
        except UnsettledError as error:
            doubted.append((file, error))
    agreed = {key: min(values) for key, values in proven.items() if len(values) == 1}
    for file, doubt in doubted:
        _take_like_siblings(take, file, options, doubt, agreed)
    _part_lone_streams(take, lone_streams.copy(), streams)
    parts = [kept[name] for name in sorted(kept)]
    readings = tuple(reading for part in parts for reading in part.readings)
    if len(files) == 1 and not dates and readings and not readings[0].facts:
        raise InputError(readings[0].warnings[0])
    rows = pa.concat_tables([ROWS.empty_table(), *(part.rows for part in parts)]).to_pandas()
    return Gathered(rows, tuple(day.date() for day in sorted(dates) if day.year in YEARS), readings)


def _take_like_siblings(
    take: Callable[[File, TonnageFiles], None],
    file: File,
    options: TonnageFiles,
    doubt: UnsettledError,
    agreed: dict[str, str],
) -> None:
    """02/03/2026 alone has two readings, but the file of 13/03/2026 beside it comes from the same program."""
    if doubt.key not in agreed or getattr(options, doubt.key):
        raise doubt
    options = options.model_copy(update={doubt.key: agreed[doubt.key]})
    try:
        take(file, options)
    except UnsettledError as another:
        _take_like_siblings(take, file, options, another, agreed)


def _part_lone_streams(
    take: Callable[[File, TonnageFiles], None], lone: list[tuple[File, TonnageFiles, list[str]]], streams: set[str]
) -> None:
    """A file of glass alone stays the stream `mixed`, until another file has paper."""
    if len(streams - {MIXED} | {value for *_, (_, value) in lone}) > 1:
        for file, options, (header, _) in lone:
            take(file, options.model_copy(update={"columns": options.columns | {"stream": header}}))


def _within(rows: pa.Table, first: dt.date | None, last: dt.date | None) -> pa.Table:
    if first is None and last is None:
        return rows
    days = rows["date"].cast(pa.date32())
    inside = pc.and_(pc.greater_equal(days, first or dt.date.min), pc.less_equal(days, last or dt.date.max))
    return rows.filter(inside.fill_null(True))
