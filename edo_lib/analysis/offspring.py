"""The exact law of one offspring, from the operators' own code or a hand-derived formula."""

import math
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from functools import cache, cached_property
from itertools import product

from edo_lib.analysis.isolated import Isolated
from edo_lib.analysis.space import require_few_individuals
from edo_lib.chance.walk import Walker
from edo_lib.errors import TooLargeError, function_name
from edo_lib.paper.algorithms import Algorithm
from edo_lib.paper.covers import CoverSearch
from edo_lib.paper.diversity import Individual, Population
from edo_lib.paper.mutation import jump_and_repair, standard_bit_mutation
from edo_lib.paper.mutation_law import Law, after_padding, repair_law
from edo_lib.paper.problem import Problem, all_feasible, has_plain_covers

_MAX_EXACT_POWER = 2_000
_MAX_DESCENDANT_PATHS = 200_000


def mixture(parts: Iterable[tuple[Fraction, Law]]) -> Law:
    law: defaultdict[Individual, Fraction] = defaultdict(Fraction)
    for weight, part in parts:
        for y, probability in part.items():
            law[y] += weight * probability
    return law


class Breeding:
    """`Algorithm.breed` taken apart, so that each parent's law is worked out only once."""

    def __init__(
        self, algorithm: Algorithm, problem: Problem, isolated: Isolated | None = None
    ) -> None:
        self._algorithm, self._problem, self._isolated = algorithm, problem, isolated
        self._mutation = Walker[Individual](f"the mutation {function_name(algorithm.mutation)}")
        self._crossover = Walker[Individual](f"the crossover {function_name(algorithm.crossover)}")
        self.mutated, self._crossed = cache(self._mutate), cache(self._cross)
        self.feasible, self._is_feasible = cache(self._feasible), cache(problem.is_feasible)

    @property
    def paths(self) -> int:
        return self._mutation.paths + self._crossover.paths

    def to_mutate(self, parents: Population) -> Law:
        """The law of the individual that the mutation is given."""
        if self._algorithm.crossover is None:
            return {x: Fraction(parents.count(x), len(parents)) for x in parents}
        share = Fraction(1, len(parents) ** 2)
        return mixture((share, self._crossed(x, y)) for x, y in product(parents, repeat=2))

    def _cross(self, x: Individual, y: Individual) -> Law:
        problem, crossover = self._problem, self._algorithm.crossover
        assert crossover is not None
        return self._crossover.law(lambda rng: problem.as_individual(crossover(problem, x, y, rng)))

    def _mutate(self, x: Individual) -> Law:
        problem, mutation = self._problem, self._algorithm.mutation
        if mutation is jump_and_repair and has_plain_covers(problem):
            return after_padding(problem, repair_law(problem, x), problem.positions)
        return self._mutation.law(lambda rng: problem.as_individual(mutation(problem, x, rng)))

    def _feasible(self, x: Individual) -> tuple[Law, Fraction]:
        """The feasible offspring of x, and the probability of all the others together."""
        problem, mutation, isolated = self._problem, self._algorithm.mutation, self._isolated
        if mutation is jump_and_repair and has_plain_covers(problem):
            repaired = repair_law(problem, x, feasible_only=True)
            law = after_padding(
                problem, repaired, isolated.listed if isolated else problem.positions
            )
        elif mutation is standard_bit_mutation and self._listed is not None:
            law = {y: _flip_chance(len(problem.positions), len(x ^ y)) for y in self._listed}
        else:
            law = self.mutated(x)
        require_few_individuals(
            len(law := {y: p for y, p in law.items() if p and self._is_feasible(y)})
        )
        return law, 1 - sum(
            (p * isolated.stands_for(x, y) if isolated else p for y, p in law.items()), Fraction(0)
        )

    @cached_property
    def _listed(self) -> list[Individual] | None:
        """The feasible sets, where they can be listed."""
        problem = self._problem
        if has_plain_covers(problem) and self._isolated:
            index = {v: problem.index[v] for v in self._isolated.listed}
            return CoverSearch(problem.linked, index, problem.k).all_covers()
        try:
            return all_feasible(problem)
        except TooLargeError:
            return None

    def descendants(self, start: Population, *, feasible_only: bool) -> list[Individual] | None:
        """The feasible offspring of any generation, or None if there are too many to list."""
        known, made, began = list(dict.fromkeys(start)), {}, self.paths
        for place, x in enumerate(known):  # grows
            for mate in known[: place + 1] if self._algorithm.crossover else [x]:
                for seed in self.to_mutate((x, mate)):
                    for y in self.feasible(seed)[0] if feasible_only else self.mutated(seed):
                        if y not in made and y not in start:
                            known.append(y)
                        made[y] = True
                    if self.paths - began + len(known) ** 2 // 20 > _MAX_DESCENDANT_PATHS:
                        return None
        return list(filter(self._is_feasible, made))


@cache
def _flip_chance(n: int, flips: int) -> Fraction:
    """Of flipping just these positions."""
    if n <= _MAX_EXACT_POWER:
        return Fraction((n - 1) ** (n - flips), n**n) if n else Fraction(1)
    return Fraction(math.exp((n - flips) * math.log1p(-1 / n))) / Fraction(n) ** flips
