"""How the solver is compiled, and where the machine code is kept."""

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache, _CacheLocator
from numba.core.runtime import rtsys
from numba.core.typing.templates import infer_global
from platformdirs import user_cache_path

from solver.native.link_only import LinkOnlyCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

SOLVER_FOLDER = Path(__file__).parents[1]
CALENDAR_FOLDER = SOLVER_FOLDER / "calendar"
# Kernels allocate nothing, so reference counting is off: on tuples of arrays it would cost more than the search.
OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}
_twins: list[object] = []  # Numba holds them only weakly


def kernel(function: Function) -> Function:
    """Compiled when an entry point calls it, and plain Python when a test does."""
    return _with_compiled_twin(function, forceinline=False)


def inlined(function: Function) -> Function:
    """A kernel so small or so hot that a call would cost more than its body."""
    return _with_compiled_twin(function, forceinline=True)


def _with_compiled_twin(function: Function, forceinline: bool) -> Function:
    # register_jitable would compile a kernel again for each set of flags that its callers have.
    options: dict[str, Any] = OPTIONS | {
        "forceinline": forceinline,
        "no_cpython_wrapper": True,
        "no_cfunc_wrapper": True,
        "pipeline_class": LinkOnlyCompiler,
    }
    twin = numba.njit(**options)(function)
    infer_global(function, numba.types.Dispatcher(twin))
    _twins.append(twin)
    return function


def entry_point(function: Function) -> Function:
    """A kernel that Python calls: it releases the GIL and is cached on disk."""
    default_locators = numba.config.CACHE_LOCATOR_CLASSES  # type: ignore[attr-defined]
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.SourceDigestLocator"  # type: ignore[attr-defined]
    try:
        dispatcher: Any = numba.njit(nogil=True, **OPTIONS)(function)
        dispatcher._cache = QuickCache(function)
        return cast(Function, dispatcher)
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = default_locators  # type: ignore[attr-defined]


@cache
def source_digest(of_calendar: bool = False) -> str:
    """Changes with any file that a kernel may call into: all of the solver, but only the calendar's call its folder."""
    files = sorted(file for file in SOLVER_FOLDER.rglob("*.py") if of_calendar or CALENDAR_FOLDER not in file.parents)
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()[:16]


def cache_folder(of_calendar: bool = False) -> Path:
    """Where the machine code is kept."""
    return _cache_root() / f"{source_digest(of_calendar)}-numba{numba.__version__}"


@cache
def _cache_root() -> Path:
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("wasteroute")) / "compiled"
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="wasteroute-"))  # no writable home: compile on every start
    return root


class QuickCache(FunctionCache):
    """Numba's own first imports all that it can compile, which takes four times as long as loading the code."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        rtsys.initialize(target_context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)


class SourceDigestLocator(_CacheLocator):
    """Numba's own cache watches one file, and would miss an edit to a kernel in another."""

    def __init__(self, function: Callable[..., Any], file: str) -> None:
        self._py_file, self._line = file, function.__code__.co_firstlineno
        self._of_calendar = CALENDAR_FOLDER in Path(file).parents

    def get_cache_path(self) -> str:
        return str(cache_folder(self._of_calendar))

    def get_source_stamp(self) -> str:
        return source_digest(self._of_calendar)

    def get_disambiguator(self) -> str:
        return str(self._line)

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> "SourceDigestLocator":
        return cls(function, file)
