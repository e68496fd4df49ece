"""Where graphs and matrices are kept between runs."""

import atexit
import shutil
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path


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


@cache
def _temporary_folder() -> Path:
    folder = tempfile.mkdtemp(prefix="wasteroute-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)
