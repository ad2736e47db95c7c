"""Calling a function once for each way in which its draws can fall."""

from collections.abc import Callable, Hashable
from fractions import Fraction
from math import prod
from random import Random
from statistics import median_low
from typing import Any, Generic, TypeVar

from edo_lib.errors import InputError, format_count, function_name
from edo_lib.exact.laws.script import Fork, Scripted, width
from edo_lib.exact.laws.strays import no_other_chance

MAX_PATHS = 100_000
_PATHS_BEFORE_ESTIMATE = 500
_PATHS_ALL_REPEATED = 2_000
_REPEATS = 30
Outcome = TypeVar("Outcome", bound=Hashable)


class Walker(Generic[Outcome]):
    """Derives the laws of one operator, and counts the paths that this took."""

    def __init__(self, name: str) -> None:
        self._rng = Scripted(name)
        self.paths = 0

    def law(self, function: Callable[[Random], Outcome]) -> dict[Outcome, Fraction]:
        law: dict[Outcome, Fraction] = {}
        script: list[int] = []
        known: list[Fork] = []
        chances = [Fraction(1)]  # of each prefix of the script
        first = self._call(function, script)
        outcome, forks = first
        for paths in range(1, MAX_PATHS + 1):
            self._require_repeat(forks[: len(known)] == known)
            # Every call is repeated until the function has earned some trust.
            calls = self.paths + paths
            if calls < _PATHS_ALL_REPEATED or calls % 13 == 0:
                self._require_repeat(self._call(function, script) == (outcome, forks))
            script += [0] * (len(forks) - len(script))
            for fork, branch in list(zip(forks, script, strict=True))[len(chances) - 1 :]:
                chances.append(_chance_after(chances[-1], fork, branch))
            law[outcome] = law[outcome] + chances[-1] if outcome in law else chances[-1]
            while script and script[-1] + 1 == width(forks[len(script) - 1]):
                script.pop()
            if not script:
                for _ in range(self._repeats_of_the_first_call(paths)):
                    self._require_repeat(self._call(function, []) == first)
                self.paths += paths
                return law
            if paths == _PATHS_BEFORE_ESTIMATE:
                self._require_few_paths(function)
            script[-1] += 1
            known = forks[: len(script)]
            chances = chances[: len(script)]
            outcome, forks = self._call(function, script)
        self._rng.refuse(f"its draws can fall in more than the limit of {MAX_PATHS:,} ways")

    def _repeats_of_the_first_call(self, paths: int) -> int:
        """Early calls are repeated more often, since few calls say little."""
        if self.paths < _REPEATS:
            return _REPEATS
        return 1 if paths > _REPEATS else 0

    def _call(
        self,
        function: Callable[[Random], Outcome],
        script: list[int],
        explorer: Random | None = None,
    ) -> tuple[Outcome, list[Fork]]:
        self._rng.follow(script, explorer)
        try:
            return function(self._rng), self._rng.forks
        finally:
            if self._rng.refusal:
                raise self._rng.refusal from None

    def _require_repeat(self, same: bool) -> None:
        if not same:
            self._rng.refuse(
                "with the same arguments and draws it acted differently, so it keeps state "
                "between calls or has a source of chance other than its rng"
            )

    def _require_few_paths(self, function: Callable[[Random], Outcome]) -> None:
        """Refuse a huge tree early. Along a random path, the product of the widths estimates it."""
        explorer = Random(0)
        paths = median_low(
            prod(map(width, self._call(function, [], explorer)[1])) for _ in range(15)
        )
        if paths > 2 * MAX_PATHS:
            self._rng.refuse(
                f"its draws can fall in some {format_count(paths, hedge='')} ways, "
                f"past the limit of {MAX_PATHS:,}"
            )


def _chance_after(chance: Fraction, fork: Fork, branch: int) -> Fraction:
    return chance / fork if isinstance(fork, int) else chance * fork[branch]


def _frozen(outcome: Any) -> Hashable:
    if isinstance(outcome, set):
        return frozenset(outcome)
    if type(outcome) in (list, tuple):
        return tuple(map(_frozen, outcome))
    if not isinstance(outcome, Hashable):
        raise InputError(f"An outcome must be hashable, a set or a list, not {outcome!r}.")
    hash(outcome)  # a continuous number refuses this
    return outcome


def exact_law(function: Callable[[Random], Any]) -> dict[Any, Fraction]:
    """Every result of `function(rng)` with its exact probability, derived from the code itself.

    The function is called for each way in which its draws can fall. It must draw from `rng` alone
    and keep no state; otherwise `InputError` gives the reason. Sets and lists come back as
    frozensets and tuples.

    >>> exact_law(lambda rng: rng.choice("aab") if rng.random() < 0.5 else "b")
    {'a': Fraction(1, 3), 'b': Fraction(2, 3)}
    """
    if not callable(function):
        raise InputError(f"exact_law needs a function of one argument, rng, not {function!r}.")
    name = function_name(function)
    if name == "<lambda>":
        name = "the function"
    with no_other_chance(name, function):
        return Walker[Hashable](name).law(lambda rng: _frozen(function(rng)))
