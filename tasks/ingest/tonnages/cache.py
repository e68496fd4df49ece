"""Keep each parsed file in the user's cache folder, so that a night parses only what has changed."""

import json
import uuid
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from functools import cache
from pathlib import Path

import platformdirs
import pyarrow as pa
import pyarrow.parquet as pq

import schemas.inputs
from tasks.cache import digest, mark_used, remove_unused
from tasks.ingest.files import File
from tasks.ingest.reading import Reading, UnsettledError
from tasks.ingest.tonnages.parse import ROWS, Parsed


def cache_folder() -> Path:
    return platformdirs.user_cache_path("wasteroute") / "tonnages"


def parse_once(file: File, settings: str, registry: str, parse: Callable[[], Parsed]) -> Parsed:
    """What `parse` gives or doubts for this content and these settings. A cache that fails only costs time.

    `registry` is a digest of the sites, which counts only for a file whose columns were told apart by them.
    """
    entry = cache_folder() / f"{digest(file.path.protocol, file.path.path, file.name, settings)}.parquet"
    version = digest(file.digest(), _code_digest())
    if kept := _load(entry, version, registry):
        return kept
    try:
        parsed = parse()
    except UnsettledError as doubt:
        _store(entry, ROWS.empty_table(), {"version": version, "registry": registry, "doubt": [str(doubt), doubt.key]})
        raise
    notes: dict[str, object] = {"version": version, "readings": [asdict(reading) for reading in parsed.readings]}
    if any(reading.rests_on_registry for reading in parsed.readings):
        notes["registry"] = registry
    _store(entry, parsed.rows, notes)
    return parsed


def tidy_cache() -> None:
    remove_unused(cache_folder())


def _load(entry: Path, version: str, registry: str) -> Parsed | None:
    try:
        with pq.ParquetFile(entry, page_checksum_verification=True) as stored:
            notes = json.loads(stored.schema_arrow.metadata[b"wasteroute"])
            if notes["version"] != version or notes.get("registry", registry) != registry:
                return None
            rows = stored.read().cast(ROWS)
    except (OSError, ValueError, KeyError, TypeError):
        return None
    mark_used(entry)
    if "doubt" in notes:
        raise UnsettledError(*notes["doubt"])
    return Parsed(rows, [Reading(**reading) for reading in notes["readings"]])


def _store(entry: Path, rows: pa.Table, notes: dict[str, object]) -> None:
    draft = entry.with_suffix(f".{uuid.uuid4().hex}")
    with suppress(OSError):
        entry.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        table = rows.replace_schema_metadata({"wasteroute": json.dumps(notes)})
        pq.write_table(table, draft, write_page_checksum=True)
        draft.replace(entry)


@cache
def _code_digest() -> str:
    """A release that reads files differently must not trust what an earlier one parsed."""
    sources = [Path(schemas.inputs.__file__), *sorted(Path(__file__).parents[1].rglob("*.py"))]
    return digest(*(source.read_text(encoding="utf-8") for source in sources))
