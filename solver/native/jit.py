"""The decorators that compile the solver."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba._dispatcher import compute_fingerprint
from numba.core.typing.templates import infer_global

from solver.native.code_cache import cache_of
from solver.native.link_only import LinkOnlyCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so reference counting is off: on tuples of arrays it would cost more than the search.
OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}
_dispatchers: list[object] = []  # Numba holds them only weakly
_compiled: dict[tuple[object, bytes], object] = {}  # by entry point and the types of its arguments


def kernel(function: Function) -> Function:
    """Compiled when an entry point calls it, and plain Python when anything else does."""
    return _register(function, forceinline=False)


def inlined(function: Function) -> Function:
    """A kernel so small or so hot that a call would cost more than its body."""
    return _register(function, forceinline=True)


def entry_point(function: Function) -> Function:
    """A kernel that Python calls: it releases the GIL and is cached on disk."""
    dispatcher: Any = numba.njit(nogil=True, **OPTIONS)(function)
    dispatcher._cache = cache_of(function)
    return cast(Function, dispatcher)


def compiled_for(entry: Function, *arguments: object) -> Function:
    """The entry point's code for arguments of exactly these types, which it does not check.

    Numba would work their types out again for each call, which takes as long as fifty moves.
    """
    dispatcher: Any = entry
    # numba.typeof() takes ten milliseconds for so many records. The fingerprint is Numba's own quick key for a type.
    if (key := (entry, compute_fingerprint(cast(Any, arguments)))) not in _compiled:
        _compiled[key] = dispatcher.compile(tuple(map(numba.typeof, arguments)))
    return cast(Function, _compiled[key])


def _register(function: Function, forceinline: bool) -> Function:
    """Numba's register_jitable would compile a kernel again for each set of flags that its callers have."""
    options: dict[str, Any] = OPTIONS | {
        "forceinline": forceinline,
        "no_cpython_wrapper": True,
        "no_cfunc_wrapper": True,
        "pipeline_class": LinkOnlyCompiler,
    }
    dispatcher = numba.njit(**options)(function)
    infer_global(function, numba.types.Dispatcher(dispatcher))
    _dispatchers.append(dispatcher)
    return function
