"""Exact (μ+λ) selection, with the ties of `edo_lib.paper.selection.best_subset`.

It scores every choice of the kept or of the dropped members, whichever are fewer. The choices of
one size are numbered in colexicographic order: {a > b > …} of size p has the rank
C(a, p) + C(b, p − 1) + …, whatever the size of the pool.
"""

import numpy as np

from edo_lib.simulation.kernel.pool import remove
from edo_lib.simulation.kernel.words import inlined, random_below
from edo_lib.simulation.layout import Pool, Search, Words


@inlined
def _score_level(pool: Pool, search: Search, size: int, p: int) -> None:
    """Score all choices of p members from those of p − 1 and p − 2.

    A score is a sum over members and pairs, so for any rest R
    score(R + a + b) = score(R + a) + score(R + b) − score(R) + the term of the pair a, b.
    """
    binomials = search.binomials
    new, last, before = search.scores[p], search.scores[p - 1], search.scores[p - 2]
    rank = np.uint64(0)
    for a in range(p - 1, size):
        for b in range(p - 2, a):
            pair = size * pool.distances[a, b]
            with_a, with_b = binomials[p - 1, a], binomials[p - 1, b]
            for r in range(binomials[p - 2, b]):
                new[rank + r] = last[with_a + r] + last[with_b + r] - before[r] + pair
            rank += binomials[p - 2, b]


@inlined
def _best_rank(search: Search, rng: Words, size: int, places: int) -> int:
    """One of the choices with the greatest score, each equally likely."""
    scores, record, ties = search.scores[places], search.scores[places, 0], 0
    for rank in range(np.int64(search.binomials[places, size])):
        # Without a branch: note every rank, but move on only past one of the best.
        score = scores[rank]
        ties *= score <= record
        search.best[np.uint64(ties)] = rank
        ties += score >= record
        record = max(record, score)
    return int(search.best[random_below(rng, ties)])


@inlined
def select(pool: Pool, search: Search, rng: Words, mu: int, size: int) -> int:
    """Cut the pool from `size` members to the best `mu`, and return the diversity lost."""
    keeping, places = size > 2 * mu, min(size - mu, mu)
    # A unit of diversity counts `size`, and so outweighs any number of offspring.
    for member in range(size):
        young = int(member >= mu)
        search.scores[1, member] = young if keeping else -young - size * pool.pulls[member]
    for p in range(2, places + 1):
        _score_level(pool, search, size, p)
    rank, losers = _best_rank(search, rng, size, places), 0
    for member in range(size - 1, -1, -1):
        below = int(np.int64(search.binomials[places, member]))
        chosen = below <= rank
        rank, places = rank - below * chosen, places - chosen
        search.losers[np.uint64(losers)] = member
        losers += chosen != keeping
    lost = 0
    for gone in range(size - mu):
        lost += remove(pool, search.losers[gone], size - gone)
    return lost
