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
# BI drivers lag behind DuckDB's releases. No extension is needed, so none is ever downloaded.
SETTINGS = {"storage_compatibility_version": "v1.0.0", "autoinstall_known_extensions": "false", "threads": "1"}

log = logging.getLogger(__name__)


def refresh_views(config: Config) -> None:
    with open_store(config) as store:
        finish_interrupted(store)
        with transaction(store, "views") as commit:
            script = views_script(store.root, [table.name for table in VIEWED_TABLES if dates_in(store, table.name)])
            if script == read_script(store) and DATABASE in store.names_in(""):
                return
            commit({DATABASE: _database(store, script), SCRIPT: script.encode()})


def read_script(store: Store) -> str:
    script = (store.read(SCRIPT) or b"").decode(errors="replace")
    if match := re.match(rf"{FORMAT_LINE}(\d+)", script):
        require_known_format(int(match[1]), store.locate(SCRIPT))
    return script


def _database(store: Store, script: str) -> bytes:
    import duckdb

    with tempfile.TemporaryDirectory(prefix="wasteroute-") as folder:
        file = Path(folder, DATABASE)
        with duckdb.connect(file, config=dict(SETTINGS)) as database:
            if isinstance(store, RemoteStore):
                database.register_filesystem(store.filesystem)
            database.execute(script)
        return file.read_bytes()
