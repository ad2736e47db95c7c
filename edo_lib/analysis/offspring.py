"""The exact law of one offspring, over the numbered feasible covers."""

from collections import Counter
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from edo_lib.errors import InputError, format_count
from edo_lib.paper.algorithms import Algorithm
from edo_lib.paper.diversity import distance_matrix
from edo_lib.paper.mutation import jump_and_repair, standard_bit_mutation
from edo_lib.paper.mutation_law import after_padding, repair_law
from edo_lib.paper.problem import CoverProblem

MAX_COVERS = 2_500
# Doubles lose digits below 10^-308, and a lost transition would look like a trap.
SMALLEST_PROBABILITY = 1e-280
USE_SIMULATION = "Use sample_runtimes instead, or a smaller instance."


def require_representable(probability: float | Fraction) -> None:
    if probability < SMALLEST_PROBABILITY:
        raise InputError(
            f"Some broods have a probability below {SMALLEST_PROBABILITY:g}, the limit of the "
            f"chain's floating-point numbers. {USE_SIMULATION}"
        )


class OffspringLaw(NamedTuple):
    feasible: NDArray[np.float64]  # the probability of each cover
    infeasible: float


class OffspringLaws:
    """Works out each parent's law on first use, in fractions, and rounds it only at the end."""

    def __init__(self, algorithm: Algorithm, problem: CoverProblem) -> None:
        known = jump_and_repair, standard_bit_mutation
        if algorithm.mutation not in known or algorithm.crossover is not None:
            raise InputError(
                "The exact chain knows jump_and_repair and standard_bit_mutation, without "
                "crossover. For another operator use sample_runtimes."
            )
        if (count := problem.search.count()) > MAX_COVERS:
            raise InputError(
                f"The chain would range over {format_count(count)} feasible covers, past the "
                f"limit of {MAX_COVERS:,}. {USE_SIMULATION}"
            )
        self._problem, self._mutation = problem, algorithm.mutation
        self.covers = problem.covers()
        self.number = {cover: i for i, cover in enumerate(self.covers)}
        self.distances = distance_matrix(self.covers)
        self._known: dict[int, OffspringLaw] = {}

    def of_population(self, parents: tuple[int, ...]) -> OffspringLaw:
        """The law of an offspring whose parent is drawn uniformly."""
        for parent in set(parents) - self._known.keys():
            self._known[parent] = self._of_parent(parent)
        feasible, infeasible = zip(*(self._known[parent] for parent in parents), strict=True)
        return OffspringLaw(np.mean(feasible, axis=0), float(np.mean(infeasible)))

    def _of_parent(self, parent: int) -> OffspringLaw:
        feasible = np.zeros(len(self.covers))
        if self._mutation is jump_and_repair:
            repaired = repair_law(self._problem, self.covers[parent], feasible_only=True)
            law = after_padding(self._problem, repaired)
            require_representable(min(law.values()))
            feasible[[self.number[y] for y in law]] = [float(p) for p in law.values()]
            return OffspringLaw(feasible, float(1 - sum(repaired.values())))
        n, rest = len(self._problem.positions), Fraction(1)
        for flips, covers in Counter(self.distances[parent].tolist()).items():
            probability = Fraction((n - 1) ** (n - flips), n**n)
            if probability:
                require_representable(probability)
            feasible[self.distances[parent] == flips] = float(probability)
            rest -= covers * probability
        return OffspringLaw(feasible, float(rest))
