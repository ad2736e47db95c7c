"""A compiled search for strict local optima on graphs small enough for a table of all subsets."""

import numpy as np
from numpy.typing import NDArray

from edo_lib.compiling import cached_njit, kernel

Ints = NDArray[np.int64]


@cached_njit
def _size(mask: int) -> int:
    size = 0
    while mask:
        mask &= mask - 1
        size += 1
    return size


@cached_njit
def _resists(row: Ints, pull: Ints, distances: Ints) -> bool:
    """Whether every replacement lowers D; `pull` is each cover's summed distance to the row."""
    for old in row:
        for new in range(len(pull)):
            if new != old and pull[new] - distances[old, new] >= pull[old]:
                return False
    return True


@cached_njit
def _has_trap(distances: Ints, mu: int) -> bool:
    """Visit the sorted rows like an odometer, keeping the pulls and the D of each prefix."""
    count = len(distances)
    best = 0
    worst_resisting = 1 << 60
    row = np.zeros(mu, dtype=np.int64)
    sums = np.zeros(mu + 1, dtype=np.int64)
    pulls = np.zeros((mu + 1, count), dtype=np.int64)
    place = 0
    while row[0] < count:
        if row[place] == count:
            place -= 1
            row[place] += 1
            continue
        cover, farthest = row[place], 0
        sums[place + 1] = sums[place] + pulls[place, cover]
        for other in range(count):
            pulls[place + 1, other] = pulls[place, other] + distances[cover, other]
            if pulls[place + 1, other] > pulls[place + 1, farthest]:
                farthest = other
        if place < mu - 2:
            place += 1
            row[place] = cover
            continue
        # An optimum and a trap both end with a cover that is farthest from the other μ − 1.
        row[mu - 1] = farthest
        diversity = sums[mu - 1] + pulls[mu - 1, farthest]
        best = max(best, diversity)
        if diversity < worst_resisting:
            for other in range(count):
                pulls[mu, other] = pulls[mu - 1, other] + distances[farthest, other]
            if _resists(row, pulls[mu], distances):
                worst_resisting = diversity
        row[place] += 1
    return worst_resisting < best


@kernel
def find_traps(graphs: Ints, mu: int, exactly: bool) -> NDArray[np.bool_]:
    """[graph, k]: whether it has a strict local optimum. A graph is a row of neighbour bits."""
    n = graphs.shape[1]
    trapped = np.zeros((len(graphs), n + 1), dtype=np.bool_)
    sizes = np.zeros(1 << n, dtype=np.int64)
    for mask in range(1 << n):
        sizes[mask] = _size(mask)
    covers, feasible = np.zeros(1 << n, dtype=np.int64), np.zeros(1 << n, dtype=np.int64)
    for g in range(len(graphs)):
        total = 0
        for mask in range(1 << n):
            missed = 0
            for v in range(n):
                missed |= 0 if mask >> v & 1 else graphs[g, v] & ~mask
            if not missed:
                covers[total] = mask
                total += 1
        for k in range(n + 1):
            count = 0
            for i in range(total):
                feasible[count] = covers[i]
                count += sizes[covers[i]] == k if exactly else sizes[covers[i]] <= k
            distances = np.empty((count, count), dtype=np.int64)
            for i in range(count):
                for j in range(count):
                    distances[i, j] = sizes[feasible[i] ^ feasible[j]]
            trapped[g, k] = _has_trap(distances, mu)
    return trapped
