"""What can be learnt of Prefect's SQLite database, and done to it, before its server starts."""

import os
import sqlite3
from contextlib import closing, suppress
from pathlib import Path

import prefect
from platformdirs import user_cache_path

SQLITE = "sqlite+aiosqlite:///"
MIGRATIONS = Path(prefect.__file__).parent / "server/database/_migrations/versions/sqlite"


def sqlite_file(url: str) -> Path | None:
    name = url.removeprefix(SQLITE)
    return Path(name) if url.startswith(SQLITE) and Path(name).is_absolute() and "?" not in name else None


def is_new(file: Path) -> bool:
    return not file.exists() or file.stat().st_size == 0


def is_migrated(file: Path) -> bool:
    """A migration names its revision and the one before, so the latest alone is named once."""
    revisions = [row[0].encode() for row in _rows(file, "SELECT version_num FROM alembic_version") or ()]
    return len(revisions) == 1 and sum(revisions[0] in step.read_bytes() for step in MIGRATIONS.glob("*.py")) == 1


def may_have_automations(file: Path) -> bool:
    return _rows(file, "SELECT 1 FROM automation LIMIT 1") != []


def keep_as_empty(file: Path) -> None:
    """A new database goes through over a hundred migrations. The next new one is a copy of it."""
    draft = _empty().with_suffix(f".{os.getpid()}")
    with suppress(OSError, sqlite3.Error):
        draft.parent.mkdir(parents=True, exist_ok=True)
        with closing(sqlite3.connect(file)) as database:
            database.execute("VACUUM INTO ?", [str(draft)])
        draft.replace(_empty())


def copy_empty(file: Path) -> None:
    """In one transaction, and only if an empty database has been kept."""
    if is_migrated(_empty()):
        with suppress(sqlite3.Error), closing(sqlite3.connect(_empty())) as old, closing(sqlite3.connect(file)) as new:
            old.backup(new)


def _empty() -> Path:
    return user_cache_path("wasteroute") / f"prefect-{prefect.__version__}.db"


def _rows(file: Path, query: str) -> list[tuple[str]] | None:
    with suppress(sqlite3.Error):
        if not is_new(file):
            with closing(sqlite3.connect(file)) as database:
                return database.execute(query).fetchall()
    return None
