"""Tables of all the broods that a number of covers can form, and of their parts."""

from functools import lru_cache
from math import comb, factorial

import numpy as np
from numpy.typing import NDArray

from edo_lib.paper.multisets import Rows, all_multisets, count_multisets


@lru_cache(maxsize=64)
def _rank_terms(kinds: int, size: int) -> NDArray[np.int64]:
    terms = [[comb(kind + j, j + 1) for kind in range(kinds)] for j in range(size)]
    return np.array(terms, dtype=np.int64).reshape(size, kinds)


def ranks(rows: Rows, kinds: int) -> NDArray[np.int64]:
    """Each sorted row's place in `all_multisets`."""
    size = rows.shape[1]
    places: NDArray[np.int64] = _rank_terms(kinds, size)[np.arange(size), rows].sum(axis=1)
    return places


def orderings(rows: Rows) -> NDArray[np.float64]:
    """The number of sequences that sort to each row: its multinomial coefficient."""
    ways, streak = np.full(len(rows), float(factorial(rows.shape[1]))), np.ones(len(rows))
    for j in range(1, rows.shape[1]):
        streak = np.where(rows[:, j] == rows[:, j - 1], streak + 1, 1)
        ways /= streak
    return ways


def join(left: Rows, right: Rows) -> Rows:
    """The union of two multisets, row by row."""
    return np.sort(np.hstack([left, right]), axis=1)


def count_brood_parts(kinds: int, mu: int, lam: int) -> int:
    """The length of a `BroodParts` table, without making it."""
    return sum(
        count_multisets(kinds, r) * count_multisets(kinds + 1, lam - r)
        for r in range(min(mu, lam) + 1)
    )


class BroodParts:
    """Each brood of up to λ feasible offspring, paired with each part of it that might survive.

    Multisets of all sizes are numbered in one sequence, smallest first. Entry i says that multiset
    `part[i]` can be picked from multiset `brood[i]` in `ways[i]` ways. Entries are sorted by brood.
    """

    def __init__(self, kinds: int, mu: int, lam: int) -> None:
        self.by_size = [all_multisets(kinds, size) for size in range(lam + 1)]
        self.orderings = [orderings(rows) for rows in self.by_size]
        self.first = np.cumsum([0, *map(len, self.by_size)])
        entries = [
            self._entries(kinds, kept, dropped)
            for kept in range(min(mu, lam) + 1)
            for dropped in range(lam - kept + 1)
        ]
        brood, part, ways = map(np.concatenate, zip(*entries, strict=True))
        order = np.argsort(brood, kind="stable")
        self.brood, self.part, self.ways = brood[order], part[order], ways[order]
        self.starts = np.flatnonzero(np.diff(self.brood, prepend=-1))

    def _entries(
        self, kinds: int, kept: int, dropped: int
    ) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.float64]]:
        part, rest = np.indices((len(self.by_size[kept]), len(self.by_size[dropped]))).reshape(
            2, -1
        )
        size = kept + dropped
        brood = ranks(join(self.by_size[kept][part], self.by_size[dropped][rest]), kinds)
        split = self.orderings[kept][part] * self.orderings[dropped][rest]
        ways = split / self.orderings[size][brood] * comb(size, kept)
        return self.first[size] + brood, self.first[kept] + part, ways
