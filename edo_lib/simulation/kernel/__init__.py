"""The simulator's inner loops, which numba compiles. Importing any module here loads numba.

The modules `mutation`, `selection` and `evolution` follow the modules of the same names in
`edo_lib.paper`. They work on the arrays of `edo_lib.simulation.arrays`, which defines the terms
head, tail, pool and member. These choices make them fast:

- No step takes time that grows with n.
- The repair looks up the neighbours of eight vertices at a time.
- Padding and distances are computed only for feasible offspring, which are usually few.
- Selection computes the score of each subset from the scores of three smaller subsets.
- The hottest loops use arithmetic on booleans where a branch would be unpredictable.

The main loop returns to Python several times a second, so that Ctrl-C works.
"""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from edo_lib.compiling import IS_COMPILING, NO_ALLOCATION, cached_njit

_FOLDER = Path(__file__).parent
# An edit to any of these files invalidates the machine code that is cached on disk.
_SOURCES = [_FOLDER.parent / "arrays.py", *sorted(_FOLDER.glob("*.py"))]


@cache
def _compile(function: Callable[..., int], signature: Any) -> Any:
    kernel: Any = cached_njit(function, _SOURCES, nogil=True, **NO_ALLOCATION)
    kernel.compile(signature)
    kernel.disable_compile()
    return kernel


def compile_for(
    function: Callable[..., int], example_arguments: tuple[object, ...]
) -> Callable[..., int]:
    """Return the function compiled for arguments of the same types as `example_arguments`."""
    if not IS_COMPILING:
        return cached_njit(function)
    from numba import typeof

    kernel: Callable[..., int] = _compile(function, tuple(map(typeof, example_arguments)))
    return kernel
