"""Individuals, populations and the total Hamming distance."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from collections.abc import Set as AbstractSet
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

Vertex = Hashable
# A bit string is the set of positions that hold a one; a cover is a set of vertices.
Individual = frozenset[Any]
Population = tuple[Individual, ...]
PopulationLike = Sequence[AbstractSet[Any]]
Diversity = Callable[[Population], float]


def total_hamming(population: PopulationLike) -> int:
    """Sum of the Hamming distances over all pairs, by equation (1).

    >>> total_hamming([{1, 2, 7, 8}, {2, 4, 5, 6}])
    6
    """
    counts = Counter(chain.from_iterable(population))
    return sum(n * (len(population) - n) for n in counts.values())


def distance_matrix(individuals: Iterable[Individual]) -> NDArray[np.int64]:
    """The Hamming distance between every two individuals."""
    column: dict[Vertex, int] = {}
    ones = [[column.setdefault(v, len(column)) for v in x] for x in individuals]
    # Floats, because numpy multiplies integer matrices far more slowly.
    bits = np.zeros((len(ones), len(column)))
    for row, columns in zip(bits, ones, strict=True):
        row[columns] = 1
    sizes = bits.sum(axis=1)
    distances: NDArray[np.float64] = sizes[:, None] + sizes - 2 * bits @ bits.T
    return distances.astype(np.int64)
