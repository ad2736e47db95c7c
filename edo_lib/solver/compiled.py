"""How the solver's inner loops are compiled."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar

from numba.extending import register_jitable

from edo_lib.compiling import cached_njit

P = ParamSpec("P")
R = TypeVar("R")


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """A loop that Python calls: cached on disk, and free to run while CP-SAT calls back."""
    return cached_njit(function, nogil=True)


def subroutine(function: Callable[P, R]) -> Callable[P, R]:
    """A part of a kernel, compiled into it. Passing many arrays to a call would halve its speed."""
    return register_jitable(forceinline=True)(function)
