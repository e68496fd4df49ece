"""Keep a long run's memory from growing with its length."""

import ctypes
import gc
from contextlib import suppress

import pyarrow as pa


def release_memory() -> None:
    """A finished Prefect task holds its plan in a reference cycle, and the allocators keep the pages that are freed."""
    gc.collect()
    pa.default_memory_pool().release_unused()
    with suppress(AttributeError, OSError, TypeError):  # only glibc has it
        ctypes.CDLL(None).malloc_trim(0)
