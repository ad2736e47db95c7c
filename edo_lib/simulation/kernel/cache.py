"""Compiling the kernel once, and keeping the result between processes."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from numba import typeof

from edo_lib.compiling import cached_njit
from edo_lib.simulation.kernel.words import OPTIONS

_KERNEL = Path(__file__).parent
_SOURCES = [_KERNEL.parent / "layout.py", *sorted(_KERNEL.glob("*.py"))]


@cache
def _compile(function: Callable[..., int], signature: Any) -> Any:
    kernel: Any = cached_njit(function, _SOURCES, nogil=True, **OPTIONS)
    kernel.compile(signature)
    kernel.disable_compile()
    return kernel


def compiled(function: Callable[..., int], example: tuple[object, ...]) -> Callable[..., int]:
    """The function in machine code, for arguments of the same types as `example`."""
    kernel: Callable[..., int] = _compile(function, tuple(map(typeof, example)))
    return kernel
