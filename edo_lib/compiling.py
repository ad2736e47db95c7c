"""Compiling with numba, through a cache whose faults cost time and nothing else.

numba has no public way to replace its cache's files, or to turn off reference counting. Every
private name of it that the library uses is in this module, and has a test that fails if it goes.
"""

import pickle
from collections.abc import Callable, Sequence
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache
from numba.core.serialize import dumps
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])
# For code that allocates nothing, and so needs no reference counting.
NO_ALLOCATION: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
# With NUMBA_DISABLE_JIT=1 the same code runs as Python, for a debugger or a coverage tool.
IS_COMPILING = not numba.config.DISABLE_JIT  # type: ignore[attr-defined]
_SEAL_BYTES = sha256().digest_size


class _SealedFiles:
    """Stands in for numba's files, which it trusts: damaged machine code would be run.

    A file begins with a digest of its content and of the sources. If that does not fit, the file
    counts as missing and is written again. So a writer may also be cut off at any point.
    """

    def __init__(self, stem: Path, sources: Sequence[Path]) -> None:
        self._stem = stem
        self._origin = numba.__version__.encode() + b"".join(map(Path.read_bytes, sources))

    def _path(self, key: object) -> Path:
        return Path(f"{self._stem}.{sha256(repr(key).encode()).hexdigest()[:16]}.compiled")

    def _seal(self, content: bytes) -> bytes:
        return sha256(self._origin + content).digest()

    def load(self, key: object) -> object:
        with suppress(Exception):  # unpickling may raise anything, as when a class has moved
            stored = self._path(key).read_bytes()
            content = stored[_SEAL_BYTES:]
            if stored[:_SEAL_BYTES] == self._seal(content):
                return pickle.loads(content)
        return None

    def save(self, key: object, compiled: object) -> None:
        content = dumps(compiled)
        self._path(key).write_bytes(self._seal(content) + content)


class _Cache(FunctionCache):
    def __init__(self, function: Callable[..., Any], sources: Sequence[Path]) -> None:
        super().__init__(function)  # type: ignore[no-untyped-call]
        stem = Path(self.cache_path, self._impl.filename_base)
        self._cache_file = cast(Any, _SealedFiles(stem, sources))

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):  # a full disk, say
            super().save_overload(sig, data)  # type: ignore[no-untyped-call]


def cached_njit(function: Function, also_from: Sequence[Path] = (), **options: Any) -> Function:
    """`njit(cache=True)`. An edit to the function's file, or to those `also_from`, counts."""
    if not IS_COMPILING:
        return np.errstate(over="ignore")(function)  # words wrap around, as in machine code
    dispatcher = numba.njit(**options)(function)
    with suppress(RuntimeError, OSError):  # no folder is writable
        sources = [Path(function.__code__.co_filename), Path(__file__), *also_from]
        dispatcher._cache = _Cache(function, sources)
    return cast(Function, dispatcher)


def kernel(function: Function) -> Function:
    """A loop that Python calls: cached on disk, and free to run beside another thread."""
    return cached_njit(function, nogil=True)


def subroutine(function: Function) -> Function:
    """A part of a kernel, compiled into it. Passing many arrays to a call would halve its speed."""
    return register_jitable(forceinline=True)(function)


def inlined(function: Function) -> Function:
    """A part of a kernel that allocates nothing. Python itself cannot call it."""
    options: dict[str, Any] = {**NO_ALLOCATION, "no_cpython_wrapper": True}
    return cast(Function, numba.njit(forceinline=True, **options)(function))
