"""Keep the DuckDB file of views in step with the output. It holds no rows, so a new day seldom changes it."""

import logging
import re
import tempfile
from pathlib import Path

from schemas.config import Config
from tasks.publish.commit import finish_interrupted, transaction
from tasks.publish.stamp import require_known_format
from tasks.publish.store import RemoteStore, Store, open_store
from tasks.publish.tables import dates_in
from tasks.publish.view_sql import FORMAT_LINE, VIEWED_TABLES, views_script

DATABASE, SCRIPT = "wasteroute.duckdb", "views.sql"
# BI drivers lag behind DuckDB's releases. The extensions needed are built in, so none is ever downloaded.
SETTINGS = {"storage_compatibility_version": "v1.0.0", "autoinstall_known_extensions": "false", "threads": "1"}

log = logging.getLogger(__name__)


def refresh_views(config: Config) -> None:
    """Views that cannot be renewed now only warn: the plans are published, and the next run tries again."""
    with open_store(config) as store:
        finish_interrupted(store)
        if _is_current(store, _script(config, store)):
            return
        try:
            with transaction(store, "views") as commit:
                script = _script(config, store)
                commit({DATABASE: _database(store, script), SCRIPT: script.encode()})
        except OSError as error:
            log.warning("%s is not up to date: %s", store.locate(DATABASE), error)


def read_script(store: Store) -> str:
    script = (store.read(SCRIPT) or b"").decode(errors="replace")
    if match := re.match(rf"{FORMAT_LINE}(\d+)", script):
        require_known_format(int(match[1]), store.locate(SCRIPT))
    return script


def _script(config: Config, store: Store) -> str:
    with_files = [table.name for table in VIEWED_TABLES if dates_in(store, table.name)]
    return views_script(store.root, with_files, config.timezone)


def _is_current(store: Store, script: str) -> bool:
    """Told from the script beside the database, which a BI tool may have locked."""
    return script == read_script(store) and DATABASE in store.names_in("")


def _database(store: Store, script: str) -> bytes:
    """The script is run on a copy, which no other program has locked and which keeps the users' own views."""
    import duckdb

    if f"{DATABASE}.wal" in store.names_in(""):
        raise OSError("a program has unsaved changes in it; close that program, or open and close the file once")
    with tempfile.TemporaryDirectory(prefix="wasteroute-") as folder:
        copy = Path(folder, DATABASE)
        if earlier := store.read(DATABASE):
            copy.write_bytes(earlier)
        try:
            with duckdb.connect(copy, config=dict(SETTINGS)) as database:
                if isinstance(store, RemoteStore):
                    database.register_filesystem(store.filesystem)
                database.execute(f"BEGIN; {script} COMMIT; CHECKPOINT;")
        except duckdb.Error as error:
            fault = str(error).splitlines()[0].replace(str(copy), DATABASE)
            raise OSError(f"{fault}; delete a damaged file, and run its day again") from error
        return copy.read_bytes()
