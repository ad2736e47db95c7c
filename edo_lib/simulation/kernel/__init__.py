"""The code that numba compiles. Importing any module here loads numba.

No step depends on n: a cover is one word for the 64 vertices of highest degree, and a list of its
others. The repair looks up the neighbours of eight vertices at a time. Padding and distances wait
until an offspring is known to be feasible, as few are. Selection scores each subset from three
smaller ones. The loop returns to Python several times a second, so that Ctrl-C works.
"""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from numba import typeof

from edo_lib.compiling import IS_COMPILING, NO_ALLOCATION, cached_njit

_KERNEL = Path(__file__).parent
_SOURCES = [_KERNEL.parent / "layout.py", *sorted(_KERNEL.glob("*.py"))]


@cache
def _compile(function: Callable[..., int], signature: Any) -> Any:
    kernel: Any = cached_njit(function, _SOURCES, nogil=True, **NO_ALLOCATION)
    if IS_COMPILING:
        kernel.compile(signature)
        kernel.disable_compile()
    return kernel


def compiled(function: Callable[..., int], example: tuple[object, ...]) -> Callable[..., int]:
    """The function in machine code, for arguments of the same types as `example`."""
    kernel: Callable[..., int] = _compile(function, tuple(map(typeof, example)))
    return kernel
