"""A generator that notes the probabilities with which a function draws.

Two runs can take the same steps by luck although a temperature has changed between them. The
numbers that `rng.random()` is compared with show the change at once.
"""

import operator
from collections.abc import Callable
from random import Random
from typing import Any

_WATCHED_DRAWS = 5_000


class WatchedRandom(Random):
    """Gives the numbers of `Random`. `bounds` lists what its first draws were compared with."""

    def __init__(self, seed: int = 0) -> None:
        super().__init__(seed)
        self.bounds: list[str] = []
        self._draws = 0
        # As a method of the class it would change how `choice` and `randrange` draw.
        vars(self)["random"] = self._watched

    def _watched(self) -> float:
        self._draws += 1
        if self._draws == _WATCHED_DRAWS:
            del vars(self)["random"]
        number = _WatchedNumber(Random.random(self))
        number.bounds = self.bounds if self._draws <= _WATCHED_DRAWS else None
        return number


def _noting(compare: Callable[[Any, Any], Any]) -> Callable[["_WatchedNumber", Any], Any]:
    def method(number: "_WatchedNumber", bound: Any) -> Any:
        if number.bounds is not None and isinstance(bound, float):
            number.bounds.append(f"{bound:.9g}")  # its last digits may depend on a set's order
        return compare(float(number), bound)

    return method


class _WatchedNumber(float):
    bounds: list[str] | None = None
    __lt__ = _noting(operator.lt)
    __le__ = _noting(operator.le)
    __gt__ = _noting(operator.gt)
    __ge__ = _noting(operator.ge)
