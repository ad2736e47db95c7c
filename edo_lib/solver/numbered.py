"""A graph on the vertices 0..n−1, in the arrays that compiled code reads."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, compress

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from edo_lib.paper.diversity import Individual, Population, Vertex

Ints = NDArray[np.int64]
Vertices = NDArray[np.int32]
# One flag a vertex for a set, and one such row a cover for a population.
Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class NumberedGraph:
    """The neighbours of v are `heads[starts[v]:starts[v + 1]]`, in ascending order."""

    starts: Ints
    heads: Vertices

    @classmethod
    def of(cls, neighbours: Mapping[Vertex, Collection[Vertex]]) -> "NumberedGraph":
        """Number the vertices in the mapping's order; an edge may be listed at either end."""
        index = {v: i for i, v in enumerate(neighbours)}
        starts = np.cumsum([0, *map(len, neighbours.values())])
        ends = chain.from_iterable(neighbours.values())
        heads = np.fromiter(map(index.__getitem__, ends), dtype=np.int32)
        matrix = cls(starts, heads).matrix()
        return cls._from_matrix(matrix + matrix.T)

    @classmethod
    def _from_matrix(cls, matrix: csr_array) -> "NumberedGraph":
        matrix.sort_indices()
        return cls(matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32))

    def __len__(self) -> int:
        return len(self.starts) - 1

    @property
    def degrees(self) -> Ints:
        return np.diff(self.starts)

    @property
    def tails(self) -> Vertices:
        """The vertex at the other end of each entry of `heads`."""
        return np.repeat(np.arange(len(self), dtype=np.int32), self.degrees)

    def matrix(self) -> csr_array:
        entries = np.ones(len(self.heads), dtype=np.int32)
        return csr_array((entries, self.heads, self.starts), shape=(len(self), len(self)))

    def neighbour_sums(self, rows: Flags | Ints) -> Ints:
        """For each row of values on the vertices, each vertex's sum over its neighbours."""
        return np.ascontiguousarray((self.matrix() @ rows.T).T, dtype=np.int64)

    def looped(self) -> Flags:
        """The vertices with a self-loop."""
        return np.asarray(self.matrix().diagonal() > 0)

    def induced(self, kept: Flags) -> "NumberedGraph":
        """The subgraph on the kept vertices, renumbered in the same order."""
        return self if kept.all() else self._from_matrix(self.matrix()[kept][:, kept])


def diversity_of(population: Flags) -> int:
    holders = population.sum(axis=0)
    return int(holders @ (len(population) - holders))


def labelled(flags: Flags, labels: Sequence[Vertex]) -> Individual:
    return frozenset(compress(labels, flags.tolist()))


def flagged(population: Population, index: Mapping[Vertex, int]) -> Flags:
    flags = np.zeros((len(population), len(index)), dtype=bool)
    for row, cover in zip(flags, population, strict=True):
        row[[index[v] for v in cover]] = True
    return flags
