"""Populations as rows of sorted cover numbers, so that numpy can handle them all at once."""

from math import comb

import numpy as np
from numpy.typing import NDArray

Rows = NDArray[np.int32]


def count_multisets(kinds: int, size: int) -> int:
    return comb(kinds + size - 1, size) if size else 1


def all_multisets(kinds: int, size: int) -> Rows:
    """Every sorted row of `size` numbers below `kinds`; row i has rank i.

    >>> all_multisets(3, 2).tolist()
    [[0, 0], [0, 1], [1, 1], [0, 2], [1, 2], [2, 2]]
    """
    rows = np.zeros((1, 0), dtype=np.int32)
    for length in range(size):
        # The rows that use nothing above `last` come first, so each block extends a prefix.
        blocks = [count_multisets(last + 1, length) for last in range(kinds)]
        longer = np.empty((sum(blocks), length + 1), dtype=np.int32)
        start = 0
        for last, block in enumerate(blocks):
            longer[start : start + block, :-1] = rows[:block]
            longer[start : start + block, -1] = last
            start += block
        rows = longer
    return rows


def pairwise_sums(rows: Rows, distances: NDArray[np.int64]) -> NDArray[np.int64]:
    """For each row, the sum of the distances over all pairs of its entries."""
    sums = np.zeros(len(rows), dtype=np.int64)
    if rows.shape[1] > len(distances):
        # Long rows repeat few kinds, and counting those is cheaper than visiting pairs.
        counts = [(rows == kind).sum(axis=1, dtype=np.int32) for kind in range(len(distances))]
        for a, b in zip(*np.triu_indices(len(distances), 1), strict=True):
            sums += distances[a, b] * counts[a] * counts[b]
        for distance, count in zip(distances.diagonal(), counts, strict=True):
            sums += distance * (count * (count - 1) // 2)
        return sums
    columns = np.ascontiguousarray(rows.T)
    for i, column in enumerate(columns):
        for earlier in columns[:i]:
            sums += distances[earlier, column]
    return sums
