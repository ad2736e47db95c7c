"""Exact (μ+λ) selection, with the ties of `edo_lib.paper.selection.keep_the_best`.

It scores every choice of the kept or of the dropped members, whichever are fewer. The choices of
one size are numbered in colexicographic order: {a > b > …} of size p has the rank
C(a, p) + C(b, p − 1) + …, whatever the size of the pool.
"""

import numpy as np

from edo_lib.compiling import inlined
from edo_lib.simulation.kernel.pool import remove
from edo_lib.simulation.kernel.words import random_below
from edo_lib.simulation.layout import Pool, Scratch, Words


@inlined
def _score_level(pool: Pool, scratch: Scratch, size: int, p: int) -> None:
    """Score all choices of p members from those of p − 1 and p − 2.

    A score is a sum over members and pairs, so for any rest R
    score(R + a + b) = score(R + a) + score(R + b) − score(R) + the term of the pair a, b.
    """
    binomials = scratch.binomials
    new = scratch.scores[p]
    last = scratch.scores[p - 1]
    before = scratch.scores[p - 2]
    rank = np.uint64(0)
    for a in range(p - 1, size):
        for b in range(p - 2, a):
            pair = size * pool.distances[a, b]
            with_a = binomials[p - 1, a]
            with_b = binomials[p - 1, b]
            for r in range(binomials[p - 2, b]):
                new[rank + r] = last[with_a + r] + last[with_b + r] - before[r] + pair
            rank += binomials[p - 2, b]


@inlined
def _best_rank(scratch: Scratch, rng: Words, size: int, places: int) -> int:
    """One of the choices with the greatest score, each equally likely."""
    scores = scratch.scores[places]
    record = scratch.scores[places, 0]
    ties = 0
    for rank in range(np.int64(scratch.binomials[places, size])):
        # Without a branch: note every rank, but move on only past one of the best.
        score = scores[rank]
        ties *= score <= record
        scratch.best[np.uint64(ties)] = rank
        ties += score >= record
        record = max(record, score)
    return int(scratch.best[random_below(rng, ties)])


@inlined
def select(pool: Pool, scratch: Scratch, rng: Words, mu: int, size: int) -> int:
    """Cut the pool from `size` members to the best `mu`, and return the diversity lost."""
    keeping = size > 2 * mu
    places = min(size - mu, mu)
    # A unit of diversity counts `size`, and so outweighs any number of offspring.
    for member in range(size):
        young = int(member >= mu)
        scratch.scores[1, member] = young if keeping else -young - size * pool.pulls[member]
    for p in range(2, places + 1):
        _score_level(pool, scratch, size, p)
    rank = _best_rank(scratch, rng, size, places)
    losers = 0
    # From the rank to its members, again without a branch that the processor could not foresee.
    for member in range(size - 1, -1, -1):
        below = int(np.int64(scratch.binomials[places, member]))
        chosen = below <= rank
        rank -= below * chosen
        places -= chosen
        scratch.losers[np.uint64(losers)] = member
        losers += chosen != keeping
    lost = 0
    for gone in range(size - mu):
        lost += remove(pool, scratch.losers[gone], size - gone)
    return lost
