"""Keep a day's page, workbook and drivers' files in step with its tables."""

import datetime as dt
import hashlib
import json
import re
from collections.abc import Iterable
from contextlib import suppress

from schemas.config import Config
from tasks.publish import read_day
from tasks.publish.commit import transaction
from tasks.publish.parquet import parquet_path
from tasks.publish.store import Store, open_store
from tasks.report.day_page import day_page
from tasks.report.drivers import driver_files
from tasks.report.published import SOURCES, read_published_day
from tasks.report.render import design_digest
from tasks.report.workbook import workbook

MANIFEST = ".manifest.json"


def write_day_reports(config: Config, date: dt.date) -> None:
    """Write the day's files and remove those that no longer belong: all of them, if its plans were withdrawn."""
    # Under the day's lock, so that a run beside this one can neither mix two plans nor put the older one last.
    with open_store(config) as store, transaction(store, str(date)) as commit:
        files = _render(config, date) if _has_plans(config, date) else {}
        if files:
            files[_manifest_path(date)] = _manifest(config, store, date, files)
        commit(dict.fromkeys(_stored_files(store, date) - files.keys()) | files)
        store.remove_if_empty(f"reports/{date}")


def has_current_reports(config: Config, date: dt.date) -> bool:
    """Whether writing the day's files again would change nothing."""
    with open_store(config) as store:
        files = _stored_files(store, date)
        if not _has_plans(config, date):
            return not files
        return store.read(_manifest_path(date)) == _manifest(config, store, date, files - {_manifest_path(date)})


def reported_dates(config: Config) -> list[dt.date]:
    """The days that have a page or a folder, whether or not they are still published."""
    dates = set()
    with open_store(config) as store:
        for name in store.names_in("reports"):
            with suppress(ValueError):
                dates.add(dt.date.fromisoformat(name.removesuffix(".html")))
    return sorted(dates)


def _has_plans(config: Config, date: dt.date) -> bool:
    return read_day(config, "costs", date).num_rows > 0


def _render(config: Config, date: dt.date) -> dict[str, bytes]:
    day = read_published_day(config, date)
    files = {f"{date}/{name}": content for name, content in driver_files(config, day)}
    files |= {f"{date}/{date}.xlsx": workbook(config, day), f"{date}.html": day_page(config, day)}
    return {f"reports/{name}": content for name, content in files.items()}


def _manifest(config: Config, store: Store, date: dt.date, files: Iterable[str]) -> bytes:
    """Which files there are, and a digest of all that they were made from."""
    digest = hashlib.sha256(f"{design_digest()} {config.timezone} {config.report.model_dump_json()}".encode())
    for content in store.read_many([parquet_path(table, date) for table in SOURCES]):
        digest.update(content or b"")
    return json.dumps({"digest": digest.hexdigest(), "files": sorted(files)}).encode()


def _manifest_path(date: dt.date) -> str:
    return f"reports/{date}/{MANIFEST}"


def _stored_files(store: Store, date: dt.date) -> set[str]:
    """The day's files that we wrote. What the user saved beside them is left alone."""
    present = {f"reports/{date}/{name}" for name in store.names_in(f"reports/{date}")}
    present |= {f"reports/{name}" for name in store.names_in("reports") if name == f"{date}.html"}
    try:
        return present & {_manifest_path(date), *json.loads(store.read(_manifest_path(date)) or b"")["files"]}
    except (ValueError, KeyError, TypeError):  # without the list, go by the names: no driver may get an outdated sheet
        ours = re.compile(rf"{MANIFEST}|{date}\.(xlsx|html)|drivers\.html|[^._ ]+(_[^._ ]+)+\.(html|gpx)")
        return {path for path in present if ours.fullmatch(path.rpartition("/")[2])}
