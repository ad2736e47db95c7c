"""A sparse matrix with the few operations that a chain needs, and the searches in its graph.

It works with NumPy alone, because SciPy is not available in a browser.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from edo_lib.exact.distributions.counts import Floats, sum_by_index

Indices = NDArray[np.intp]


@dataclass(frozen=True)
class SparseMatrix:
    """A matrix in the compressed sparse row (CSR) format.

    Row i has the `values` and the `columns` from `offsets[i]` up to `offsets[i + 1]`. A row lists
    no column twice. As a graph, a square matrix has an edge from each entry's row to its column.
    """

    values: Floats
    columns: NDArray[np.int32]
    offsets: Indices
    width: int

    @staticmethod
    def from_rows(
        columns: Sequence[NDArray[np.int32]], values: Sequence[Floats], width: int
    ) -> "SparseMatrix":
        """Build a matrix from the columns and the values of the entries in each row."""
        offsets = np.cumsum([0, *map(len, columns)])
        return SparseMatrix(np.concatenate(values), np.concatenate(columns), offsets, width)

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def row(self, number: int) -> tuple[NDArray[np.int32], Floats]:
        """Return the columns in which this row has an entry, and the values of those entries."""
        entries = slice(self.offsets[number], self.offsets[number + 1])
        return self.columns[entries], self.values[entries]

    def entry_rows(self) -> NDArray[np.int32]:
        """Return the row of each entry, as `columns` gives its column."""
        return np.repeat(np.arange(len(self), dtype=np.int32), np.diff(self.offsets))

    def with_rows(self, rows: Indices) -> "SparseMatrix":
        """Return the matrix that consists of these rows, in this order. There must be some."""
        columns, values = zip(*map(self.row, rows.tolist()), strict=True)
        return self.from_rows(columns, values, self.width)

    def with_columns(self, columns: Indices) -> "SparseMatrix":
        """Return the matrix that consists of these distinct columns, in this order."""
        new_column = np.full(self.width, -1, dtype=np.int32)
        new_column[columns] = np.arange(len(columns))
        renumbered = new_column[self.columns]
        kept = np.flatnonzero(renumbered >= 0)
        offsets = np.searchsorted(kept, self.offsets)
        return SparseMatrix(self.values[kept], renumbered[kept], offsets, len(columns))

    def dense(self) -> Floats:
        matrix = np.zeros((len(self), self.width))
        matrix[self.entry_rows(), self.columns] = self.values
        return matrix

    def sum_by_row(self, of_entries: Floats) -> Floats:
        """Add up, for each row, the given numbers that belong to its entries."""
        sums = np.zeros(len(self))
        has_entries = self.offsets[:-1] < self.offsets[1:]
        sums[has_entries] = np.add.reduceat(of_entries, self.offsets[:-1][has_entries])
        return sums

    def __matmul__(self, other: Floats) -> Floats:
        """Multiply by a dense vector or matrix."""
        if other.ndim == 1:
            return self.sum_by_row(self.values * other[self.columns])
        if other.shape[1] <= 2:
            return np.column_stack([self @ column for column in other.T])
        rows = map(self.row, range(len(self)))
        return np.array([values @ other[columns] for columns, values in rows])

    def left_multiplier(self) -> Callable[[Floats], Floats]:
        """Return a function that multiplies a row vector by this matrix, to be called many times.

        It uses SciPy if that is installed, which is about four times as fast.
        """
        try:
            from scipy.sparse import csc_array
        except ModuleNotFoundError:
            rows = self.entry_rows()
            return lambda x: sum_by_index(self.columns, x[rows] * self.values, self.width)
        shape = self.width, len(self)
        transposed = csc_array((self.values, self.columns, self.offsets.astype(np.int32)), shape)
        return lambda x: transposed @ x

    def reachable_from(self, is_source: NDArray[np.bool_]) -> list[int]:
        """List the rows that can be reached from the sources, in breadth-first order."""
        is_seen = is_source.copy()
        queue: list[int] = np.flatnonzero(is_seen).tolist()
        for row in queue:  # the queue grows during the loop
            if len(queue) == len(is_seen):
                break
            columns, _ = self.row(row)
            new = columns[~is_seen[columns]]
            is_seen[new] = True
            queue += new.tolist()
        return queue

    @cached_property
    def strong_components(self) -> list[Indices]:
        """The strongly connected components, each after all the components that it leads to.

        Each lists its rows in ascending order. This is Tarjan's algorithm without recursion, in
        which NumPy handles all the entries of a row at once.
        """
        not_visited = -1
        in_a_component = len(self)
        # For a row on the stack, the lowest place on the stack that it is known to reach.
        lowest = np.full(len(self), not_visited, dtype=np.int32)
        stack: list[int] = []
        components = []
        for root in range(len(self)):
            # Each step of the search path is a row and its place on the stack.
            path = [(root, 0)] if lowest[root] == not_visited else []
            while path:
                row, place = path[-1]
                if lowest[row] == not_visited:
                    lowest[row] = place
                    stack.append(row)
                successors, _ = self.row(row)
                reached = lowest[successors]
                least = reached.min(initial=place)
                if least == not_visited:
                    path.append((int(successors[reached.argmin()]), len(stack)))
                    continue
                path.pop()
                lowest[row] = least
                if least == place:
                    components.append(np.sort(stack[place:]))
                    lowest[components[-1]] = in_a_component
                    del stack[place:]
        return components
