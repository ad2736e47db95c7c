"""Compile functions with numba, and cache the machine code on disk.

A *kernel* is a compiled function that Python calls. If the cache is stale, damaged or not writable,
the kernel is simply compiled again, so a fault of the cache only ever costs time.

numba has no public way to replace its cache's files, or to turn off reference counting. Every
private name of numba that the library uses is in this package, and has a test that fails if numba
removes it.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np

# Without numba, as in a browser, the same code runs as Python and gives the same results.
# NUMBA_DISABLE_JIT=1 has that effect too, for a debugger or a coverage tool.
try:
    import numba
except ModuleNotFoundError:
    IS_COMPILING = False
else:
    from numba.extending import register_jitable

    from edo_lib.compiling.cache import ChecksummedCache

    IS_COMPILING = not numba.config.DISABLE_JIT  # type: ignore[attr-defined]

Function = TypeVar("Function", bound=Callable[..., Any])
# These options of numba are for code that allocates nothing, and so needs no reference counting.
NO_ALLOCATION: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def cached_njit(function: Function, extra_sources: Sequence[Path] = (), **options: Any) -> Function:
    """Compile the function on its first call, as `numba.njit(cache=True, **options)` would.

    The cached code is discarded after an edit to the function's own file, to this module, or to a
    file in `extra_sources`. List there every other file whose functions or constants are compiled
    into this function.
    """
    if not IS_COMPILING:
        # Let integers overflow without a warning, as they do in machine code.
        return np.errstate(over="ignore")(function)
    dispatcher = numba.njit(**options)(function)
    with suppress(RuntimeError, OSError):  # If no folder is writable, do without a cache.
        sources = [Path(function.__code__.co_filename), Path(__file__), *extra_sources]
        dispatcher._cache = ChecksummedCache(function, sources)
    return cast(Function, dispatcher)


def kernel(function: Function) -> Function:
    """Decorate a loop that Python calls. It is cached on disk, and releases the GIL while it runs.

    Its subroutines and constants must be in the same file, or the cache will miss an edit to them.
    """
    return cached_njit(function, nogil=True)


def subroutine(function: Function) -> Function:
    """Decorate a part of a kernel, which is inlined into it and remains callable from Python.

    Without inlining, passing many arrays in each call would halve the kernel's speed.
    """
    return register_jitable(forceinline=True)(function) if IS_COMPILING else function


def inlined(function: Function) -> Function:
    """Decorate a part of a kernel that allocates nothing. Only compiled code can call it."""
    if not IS_COMPILING:
        return function
    options: dict[str, Any] = {**NO_ALLOCATION, "no_cpython_wrapper": True}
    return cast(Function, numba.njit(forceinline=True, **options)(function))
