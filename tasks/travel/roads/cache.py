"""Where graphs and matrices are kept between runs."""

import atexit
import os
import shutil
import tempfile
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

KEPT_UNUSED_S = 30 * 24 * 3600


def cache_folder(output: str) -> Path:
    """In the user's cache; for a service without a writable home, in the output."""
    choices = [user_cache_path("wasteroute") / "roads"]
    if "://" not in output:
        choices.append(Path(output) / ".cache" / "roads")
    for folder in choices:
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return _temporary_folder()


def mark_used(entry: Path) -> None:
    with suppress(OSError):
        os.utime(entry)


def remove_unused(folder: Path) -> None:
    """Each new edition of a map would otherwise leave its predecessor behind."""
    for entry in folder.iterdir():
        with suppress(OSError):  # another process may be tidying too
            if time.time() - entry.stat().st_mtime > KEPT_UNUSED_S:
                shutil.rmtree(entry) if entry.is_dir() else entry.unlink()


@cache
def _temporary_folder() -> Path:
    folder = tempfile.mkdtemp(prefix="wasteroute-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)
