"""How the solver's inner loops are compiled."""

from collections.abc import Callable
from typing import ParamSpec, TypeVar, cast

from numba import njit
from numba.extending import register_jitable

P = ParamSpec("P")
R = TypeVar("R")


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """A loop that Python calls: cached on disk, and free to run while CP-SAT calls back."""
    return cast(Callable[P, R], njit(cache=True, nogil=True)(function))


def subroutine(function: Callable[P, R]) -> Callable[P, R]:
    """A part of a kernel, compiled into it. Passing many arrays to a call would halve its speed."""
    return register_jitable(forceinline=True)(function)
