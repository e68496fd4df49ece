"""What the caches of parsed tonnages and of roads share: their keys, and when an entry goes."""

import hashlib
import os
import shutil
import time
from contextlib import suppress
from pathlib import Path

KEPT_UNUSED_S = 30 * 24 * 3600


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:24]


def mark_used(entry: Path) -> None:
    with suppress(OSError):
        os.utime(entry)


def remove_unused(folder: Path) -> None:
    """Each new edition of a file would otherwise leave its predecessor behind."""
    entries: list[Path] = []
    with suppress(OSError):
        entries = list(folder.iterdir())
    for entry in entries:
        with suppress(OSError):  # another process may be tidying too
            if time.time() - entry.stat().st_mtime > KEPT_UNUSED_S:
                shutil.rmtree(entry) if entry.is_dir() else entry.unlink()
