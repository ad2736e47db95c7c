"""Where a run begins: at a population, or at one that a function draws."""

from collections.abc import Callable, Iterable
from random import Random

from edo_lib.errors import InputError, function_name
from edo_lib.fronts.algorithms import Algorithm, require_algorithm
from edo_lib.fronts.problems import Problem
from edo_lib.paper.diversity import Population, PopulationLike

Start = PopulationLike | Callable[[Random], PopulationLike]


class Starts:
    """A function of `rng` that gives checked starts, all of one size."""

    def __init__(self, algorithm: Algorithm, problem: Problem, start: Start) -> None:
        self._algorithm = require_algorithm(algorithm)
        self._problem = problem
        self._mu: int | None = None
        self.name = f"the start {function_name(start)}"
        self.fixed: Population | None = None
        if callable(start) and not isinstance(start, Iterable):
            self._draw = start
        else:
            self.fixed = algorithm.checked_start(problem, start)

    def __call__(self, rng: Random) -> Population:
        if self.fixed is not None:
            return self.fixed
        population = self._algorithm.checked_start(self._problem, self._draw(rng))
        self._mu = self._mu or len(population)
        if len(population) != self._mu:
            raise InputError(
                f"A random start must always have the same size μ, but {self.name} "
                f"returned {self._mu} and then {len(population)} individuals."
            )
        return population
