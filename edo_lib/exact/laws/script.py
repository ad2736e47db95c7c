"""A `random.Random` whose draws follow a script."""

from collections.abc import Callable, Collection, Sequence
from fractions import Fraction
from random import Random
from typing import Any, NamedTuple, NoReturn

from edo_lib.errors import InputError
from edo_lib.exact.laws.uniform import Draw, Uniform
from edo_lib.paper.diversity import Vertex
from edo_lib.paper.mutation import choice_outside

MAX_DRAWS = 200
# A number of equally likely branches, or the probability of each.
Fork = int | tuple[Fraction, ...]
Explorer = Callable[[Fork], int]


def width(fork: Fork) -> int:
    return fork if isinstance(fork, int) else len(fork)


def by_chance(rng: Random) -> Explorer:
    """Takes each branch as often as a real generator would."""

    def explore(fork: Fork) -> int:
        if isinstance(fork, int):
            return rng.randrange(fork)
        return rng.choices(range(len(fork)), list(map(float, fork)))[0]

    return explore


def evenly(rng: Random) -> Explorer:
    """Takes a rare branch as often as a common one."""
    return lambda fork: rng.randrange(width(fork))


class Trace(NamedTuple):
    """What one call returned, the forks that it met, and the branch that it took at each."""

    outcome: Any
    forks: list[Fork]
    branches: list[int]


class Scripted(Random):
    """Takes the branches that the script names, and notes each fork that it meets.

    A function may catch a refusal and try again, as `random`'s own methods do. So after one, the
    draws are ordinary ones: the function comes to its end, and the refusal is raised again.
    """

    def __init__(self, name: str, advice: str) -> None:
        self._name = name
        self._advice = advice
        self._refusal: InputError | None = None
        self._ordinary = Random(0)
        self.gauss_next = None

    def trace(
        self,
        function: Callable[[Random], Any],
        script: Sequence[int],
        explorer: Explorer | None = None,
    ) -> Trace:
        """Call the function. Past the script's end take the first branch, or the explorer's."""
        self._script = script
        self._explorer = explorer
        self._forks: list[Fork] = []
        self._branches: list[int] = []
        try:
            return Trace(function(self), self._forks, self._branches)
        finally:
            if self._refusal:
                raise self._refusal from None

    def refuse(self, reason: str) -> NoReturn:
        message = f"The exact law of {self._name} cannot be derived: {reason}. {self._advice}"
        self._refusal = self._refusal or InputError(message.rstrip())
        raise self._refusal from None

    def _branch(self, fork: Fork) -> int:
        if self._refusal:
            return self._ordinary.randrange(width(fork))
        depth = len(self._forks)
        if depth == MAX_DRAWS:
            self.refuse(
                f"one call can make more than {MAX_DRAWS} draws. If it has a loop that draws until "
                "it succeeds, draw once from a list of the allowed outcomes instead"
            )
        if depth < len(self._script):
            # A function that is not repeatable may meet a narrower fork than last time.
            branch = min(self._script[depth], width(fork) - 1)
        else:
            branch = self._explorer(fork) if self._explorer else 0
        self._forks.append(fork)
        self._branches.append(branch)
        return branch

    def _randbelow(self, n: int) -> int:
        """The hook behind choice, randrange, randint and shuffle."""
        return self._branch(n) if n > 1 else 0

    def getrandbits(self, k: int, /) -> int:
        return self._randbelow(1 << k)

    def random(self) -> Any:
        if self._refusal:
            return self._ordinary.random()
        return Uniform(Draw(self._branch, self.refuse))

    def sample(self, population: Sequence[Any], k: int, *, counts: Any = None) -> list[Any]:
        """The standard method draws again after a repeat, which would make the tree endless."""
        if (
            counts is not None
            or not isinstance(population, Sequence)
            or not 0 <= k <= len(population)
        ):
            return super().sample(population, k, counts=counts)
        rest = list(population)
        return [rest.pop(self._randbelow(len(rest))) for _ in range(k)]

    def _touch_state(self, *args: Any, **kwargs: Any) -> NoReturn:
        self.refuse("it reads or sets the state of its rng")

    seed = getstate = setstate = _touch_state


@choice_outside.register
def _in_one_draw(rng: Scripted, options: Sequence[Vertex], taken: Collection[Vertex]) -> Vertex:
    """Drawing again and again has this law, and an endless tree."""
    return rng.choice([v for v in options if v not in taken])
