"""Refuse an input that this process has no memory for, before a library aborts or the system kills it."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from schemas.errors import InputError

SMALL_BYTES = 100_000_000  # not worth asking the system about
MEND = "split it into several files, or allow more memory"


def memory_limit_bytes() -> int:
    """The machine's memory, or less where a container, a service or `ulimit` says so."""
    return min([psutil.virtual_memory().total, *_process_limits(), *_cgroup_limits()])


def spare_memory_bytes() -> int:
    return memory_limit_bytes() - psutil.Process().memory_info().rss


def require_memory(name: str, needed_bytes: float) -> None:
    if needed_bytes > SMALL_BYTES and needed_bytes > spare_memory_bytes():
        raise InputError(f"{name} would take {needed_bytes / 1e9:,.1f} GB or more to read, {_over_the_limit()}")


@contextmanager
def within_memory(name: str) -> Iterator[None]:
    """For what no estimate foresaw."""
    try:
        yield
    except MemoryError:
        raise InputError(f"reading {name} is {_over_the_limit()}") from None


def _over_the_limit() -> str:
    return f"over the limit of {memory_limit_bytes() / 1e9:,.1f} GB of memory that wasteroute has in all; {MEND}"


def _process_limits() -> Iterator[int]:
    if sys.platform != "win32":
        import resource

        limits = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA))
        yield from (limit for limit in limits if limit != resource.RLIM_INFINITY)


def _cgroup_limits() -> Iterator[int]:
    root = Path("/sys/fs/cgroup")
    files = [root / "memory.max", root / "memory/memory.limit_in_bytes"]
    with suppress(OSError):
        own = Path("/proc/self/cgroup").read_text().partition("0::/")[2].strip()
        files.append(root / own / "memory.max")
    for file in files:
        with suppress(OSError, ValueError):  # "max" for no limit
            yield int(file.read_text())
