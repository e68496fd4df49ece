"""Write rounds.csv so that a spreadsheet keeps its ids, and never over a user's edits unasked."""

import datetime as dt
import hashlib
import re
from collections import Counter
from collections.abc import Collection

import pandas as pd

from schemas.config import Config
from schemas.errors import InputError
from schemas.spreadsheet import FORMULA, LEADING_ZERO, RESPELLED
from tasks.ingest import read_table
from tasks.ingest.sites.keys import loosely
from tasks.publish.commit import finish, transaction
from tasks.publish.store import WORK_FOLDER, Store, open_store
from tasks.rounds.draw import COLUMNS

FILE = "rounds.csv"
DIGEST = f"{WORK_FOLDER}/rounds.sha256"  # of the file as it was last drawn


def require_unedited(config: Config) -> None:
    with open_store(config) as store:
        finish(store, "rounds")
        _require_unedited(store)


def store_rounds(
    config: Config, rows: pd.DataFrame, site_ids: Collection[str], districts: Collection[str] | None, force: bool
) -> tuple[str, str | None]:
    """Where the file is, and where the one that it replaced went. With `districts`, the rows of others stay."""
    with open_store(config) as store, transaction(store, "rounds") as commit:
        if not force:
            _require_unedited(store)
        earlier = store.read(FILE)
        if districts and earlier:
            rows = pd.concat([_of_other_districts(store, districts), rows]).sort_values("district", kind="stable")
        content = _encode(rows, site_ids)
        changes, kept = {FILE: content, DIGEST: _digest(content)}, None
        if earlier not in (None, content):
            kept = f"history/rounds/{dt.datetime.now(dt.UTC):%Y-%m-%dT%H%M%S.%f}Z.csv"
            changes = {kept: earlier} | changes
        commit(changes)
        return store.locate(FILE), kept and store.locate(kept)


def _require_unedited(store: Store) -> None:
    if (content := store.read(FILE)) is not None and _digest(content) != store.read(DIGEST):
        raise InputError(
            f"{store.locate(FILE)} has been edited, or was not drawn here; choose another --output, "
            "or give --force to move it to history/rounds and draw anew"
        )


def _of_other_districts(store: Store, districts: Collection[str]) -> pd.DataFrame:
    required = ["site_id", "vehicle_id", "district"]
    rows = read_table(store.locate(FILE), required, [name for name in COLUMNS if name not in required])
    rows = rows.reindex(columns=COLUMNS, fill_value="")
    return rows[~rows["district"].map(loosely).isin(set(map(loosely, districts)))]


def _encode(rows: pd.DataFrame, site_ids: Collection[str]) -> bytes:
    """An id that only loses its leading zeros is written plainly if it can still be told from the others."""
    spellings = Counter(map(loosely, set(site_ids)))

    def as_cell(text: str, column: str) -> str:
        is_at_risk = bool(re.fullmatch(FORMULA if column == "name" else f"{FORMULA}|{RESPELLED}", text, re.S | re.I))
        if re.fullmatch(LEADING_ZERO, text):
            is_at_risk = is_at_risk or (
                spellings[loosely(text)] > 1 if column == "site_id" else column == "vehicle_type"
            )
        return '="{}"'.format(text.replace('"', '""')) if is_at_risk else text

    cells = {column: [as_cell(str(value), column) for value in rows[column]] for column in COLUMNS}
    text = pd.DataFrame(cells).to_csv(index=False, lineterminator="\r\n")
    return str(text).encode("ascii" if text.isascii() else "utf-8-sig")  # without the mark, Excel assumes a code page


def _digest(content: bytes) -> bytes:
    return hashlib.sha256(content).hexdigest().encode()
