"""Numbers for the feasible individuals that a chain has met, and the diversity of rows of them."""

import numpy as np
from numpy.typing import NDArray

from edo_lib.analysis.limits import too_large
from edo_lib.paper.diversity import Individual, Population, Vertex, total_hamming
from edo_lib.paper.multisets import Rows, pairwise_sums
from edo_lib.paper.optimum import measure_all
from edo_lib.paper.problem import Problem
from edo_lib.paper.ties import levels

MAX_INDIVIDUALS = 5_000


def require_few_individuals(count: int) -> None:
    if count > MAX_INDIVIDUALS:
        raise too_large(
            f"The chain would range over at least {count:,} feasible sets, past the limit of "
            f"{MAX_INDIVIDUALS:,}."
        )


class Space:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.individuals: list[Individual] = []
        self._numbers: dict[Individual, int] = {}
        self._columns: dict[Vertex, int] = {}
        self._bits: list[int] = []
        self._distances = np.zeros((0, 0), dtype=np.int32)
        self._measured: dict[tuple[int, ...], float] = {}

    def number(self, x: Individual) -> int:
        if x not in self._numbers:
            require_few_individuals(len(self.individuals) + 1)
            self._numbers[x] = len(self.individuals)
            self.individuals.append(x)
        return self._numbers[x]

    def population(self, row: tuple[int, ...]) -> Population:
        return tuple(self.individuals[i] for i in row)

    def diversities(self, rows: Rows) -> list[float]:
        if self._problem.diversity is total_hamming:
            return list(self.heights(rows).tolist())
        keys = list(map(tuple, np.sort(rows, axis=1).tolist()))
        new = [key for key in dict.fromkeys(keys) if key not in self._measured]
        values = measure_all(self._problem, list(map(self.population, new)))
        self._measured.update(zip(new, values, strict=True))
        return [self._measured[key] for key in keys]

    def heights(self, rows: Rows) -> NDArray[np.int64]:
        """Whole numbers that compare as the diversities of these rows do."""
        if self._problem.diversity is not total_hamming:
            return levels(self.diversities(rows))
        count, columns = len(self.individuals), self._columns
        if count > (room := len(self._distances)):
            self._distances = np.pad(self._distances, (0, min(2 * count, MAX_INDIVIDUALS) - room))
        for i in range(len(self._bits), count):
            x = sum(1 << columns.setdefault(v, len(columns)) for v in self.individuals[i])
            self._distances[i, :i] = self._distances[:i, i] = [
                (x ^ y).bit_count() for y in self._bits
            ]
            self._bits.append(x)
        return pairwise_sums(rows, self._distances[:count, :count])
