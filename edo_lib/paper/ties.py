"""The one rule by which every tool compares diversities."""

import math
from collections.abc import Iterable, Sequence
from numbers import Rational
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from edo_lib.errors import InputError

TOLERANCE = 1e-12

T = TypeVar("T")


def at_least(a: float, b: float) -> bool:
    """Whether a ≥ b. Floats tie if they agree to 12 digits; whole numbers and fractions are exact.

    >>> at_least(0.3, 0.1 + 0.2), at_least(10**15, 10**15 + 1)
    (True, False)
    """
    if a >= b:
        return True
    if isinstance(a, int | Rational) and isinstance(b, int | Rational):
        return False
    if a != a or b != b:
        raise InputError("The diversity measure returned NaN, which cannot be compared.")
    return math.isclose(a, b, rel_tol=TOLERANCE)


def are_tied(a: float, b: float) -> bool:
    return at_least(a, b) and at_least(b, a)


def greatest(options: Iterable[T], values: Sequence[float]) -> list[T]:
    """The options whose values tie for the first place."""
    best = max(values)
    return [option for option, value in zip(options, values, strict=True) if at_least(value, best)]


def levels(values: Sequence[float]) -> NDArray[np.int64]:
    """Whole numbers that are ordered, and tie, as the values do.

    >>> levels([0.3, 7, 0.1 + 0.2]).tolist()
    [0, 1, 0]
    """
    ordered = sorted(set(values))
    level, lowest = {}, 0
    for place, value in enumerate(ordered):
        if not at_least(ordered[lowest], value):
            if at_least(ordered[place - 1], value):
                raise InputError(
                    f"The diversities from {ordered[lowest]!r} to {value!r} lie too close to tell "
                    "ties from rounding. Let the measure round its result, or return a Fraction."
                )
            lowest = place
        level[value] = lowest
    ranks: NDArray[np.int64] = np.unique([level[v] for v in values], return_inverse=True)[1]
    return ranks
