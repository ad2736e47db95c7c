"""A `random.Random` whose draws follow a script."""

from collections.abc import Collection, Sequence
from fractions import Fraction
from random import Random
from typing import Any, NoReturn

from edo_lib.errors import InputError
from edo_lib.exact.laws.uniform import Draw, Uniform
from edo_lib.paper.diversity import Vertex
from edo_lib.paper.mutation import choice_outside

MAX_DRAWS = 200
# A number of equally likely branches, or the probability of each.
Fork = int | tuple[Fraction, ...]


def width(fork: Fork) -> int:
    return fork if isinstance(fork, int) else len(fork)


class Scripted(Random):
    """Takes the branches that the script names, and notes each fork that it meets."""

    def __init__(self, name: str) -> None:
        self._name = name
        self.gauss_next = None
        self.refusal: InputError | None = None
        self.follow([])

    def follow(self, script: list[int], explorer: Random | None = None) -> None:
        """Begin again. Past the script's end take the first branch, or the `explorer`'s choice."""
        self._script, self._explorer = script, explorer
        self.forks: list[Fork] = []

    def refuse(self, reason: str) -> NoReturn:
        # Kept, in case the function catches it.
        self.refusal = InputError(
            f"The exact law of {self._name} cannot be derived: {reason}. "
            "run and sample_runtimes can sample it."
        )
        raise self.refusal from None

    def _branch(self, fork: Fork) -> int:
        depth = len(self.forks)
        self.forks.append(fork)
        if depth < len(self._script):
            # A function that is not repeatable may meet a narrower fork than last time.
            return min(self._script[depth], width(fork) - 1)
        if depth == MAX_DRAWS:
            self.refuse(
                f"one call can make more than {MAX_DRAWS} draws, as a loop does that draws until "
                "it succeeds. Draw once from a list of the allowed outcomes instead"
            )
        return self._explorer.randrange(width(fork)) if self._explorer else 0

    def _randbelow(self, n: int) -> int:
        """The hook behind choice, randrange, randint and shuffle."""
        return self._branch(n) if n > 1 else 0

    def getrandbits(self, k: int, /) -> int:
        return self._randbelow(1 << k)

    def random(self) -> Any:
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
