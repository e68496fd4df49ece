"""Know a travel file by its content, without reading a large one again for every district."""

import hashlib
import time
from functools import lru_cache

from upath import UPath

from schemas.errors import InputError

# Two edits within one tick of a file system's clock leave the same stamp.
COARSEST_TICK_S = 2


def content_digest(location: str, key: str) -> str:
    """`key` is the one of [travel] that names the file."""
    path = UPath(location)
    try:
        if not path.protocol:
            stat = path.stat()
            if time.time() - max(stat.st_mtime, stat.st_ctime) < COARSEST_TICK_S:
                return _hash_file(location)
            return _hash_once(location, repr((stat.st_ino, stat.st_size, stat.st_mtime, stat.st_ctime)))
        path.fs.invalidate_cache()
        return _hash_once(location, path.fs.ukey(path.path))
    except FileNotFoundError:
        raise InputError(f"{location} does not exist; correct [travel] {key}") from None
    except OSError as error:
        raise InputError(f"{location} cannot be read ({error.strerror or error}); correct [travel] {key}") from None


@lru_cache(maxsize=64)
def _hash_once(location: str, stamp: str) -> str:
    return _hash_file(location)


def _hash_file(location: str) -> str:
    hashed = hashlib.sha256()
    with UPath(location).open("rb") as file:
        while block := file.read(1 << 20):
            hashed.update(block)
    return hashed.hexdigest()
