"""Know a travel file by its content, without reading a large one again for every district."""

import hashlib
import time
from functools import lru_cache

from schemas.errors import InputError
from schemas.wording import without_password
from tasks.remote import how_to_install, path_at

# Two edits within one tick of a file system's clock leave the same stamp.
COARSEST_TICK_S = 2


def content_digest(location: str, key: str) -> str:
    """`key` is the one of [travel] that names the file."""
    shown = without_password(location)
    try:
        path = path_at(location)
        if not path.protocol:
            stat = path.stat()
            if time.time() - max(stat.st_mtime, stat.st_ctime) < COARSEST_TICK_S:
                return _hash_file(location)
            return _hash_once(location, repr((stat.st_ino, stat.st_size, stat.st_mtime, stat.st_ctime)))
        path.fs.invalidate_cache()
        return _hash_once(location, path.fs.ukey(path.path))
    except FileNotFoundError:
        raise InputError(f"{shown} does not exist; correct [travel] {key}") from None
    except ImportError as error:
        raise InputError(f"{shown} needs another package: {how_to_install(location, error)}") from None
    except Exception as error:  # each file system has errors of its own
        cause = without_password(str(getattr(error, "strerror", None) or error))
        raise InputError(f"{shown} cannot be read ({cause}); correct [travel] {key}") from None


@lru_cache(maxsize=64)
def _hash_once(location: str, stamp: str) -> str:
    return _hash_file(location)


def _hash_file(location: str) -> str:
    hashed = hashlib.sha256()
    with path_at(location).open("rb") as file:
        while block := file.read(1 << 20):
            hashed.update(block)
    return hashed.hexdigest()
