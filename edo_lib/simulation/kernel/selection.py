"""Exact (μ+λ) selection, with the ties of `edo_lib.paper.selection.best_subset`."""

from edo_lib.simulation.kernel.pool import remove
from edo_lib.simulation.kernel.words import inlined, random_below
from edo_lib.simulation.layout import Pool, Search, Words

_WORST = -(2**62)


@inlined
def _best_choice(
    pool: Pool, search: Search, rng: Words, size: int, places: int, weight: int
) -> None:
    """Fill `search.best` with `places` members, in rising order, of the greatest score.

    The score is the sum of their `search.gains[0]` plus `weight` times their pairwise distances.
    Each of the best choices is equally likely.
    """
    gains, scores, chosen = search.gains, search.scores, search.chosen
    record, ties, depth, member = _WORST, 0, 0, 0
    while True:
        while depth < places - 1:
            chosen[depth] = member
            scores[depth + 1] = scores[depth] + gains[depth, member]
            for other in range(member + 1, size):
                gains[depth + 1, other] = (
                    gains[depth, other] + weight * pool.distances[member, other]
                )
            depth, member = depth + 1, member + 1
        for last in range(member, size):
            score = scores[depth] + gains[depth, last]
            if score >= record:
                ties = ties + 1 if score == record else 1
                record = score
                if ties == 1 or random_below(rng, ties) == 0:
                    for place in range(depth):
                        search.best[place] = chosen[place]
                    search.best[depth] = last
        while True:
            if depth == 0:
                return
            depth -= 1
            member = chosen[depth] + 1
            if size - member >= places - depth:
                break


@inlined
def select(pool: Pool, search: Search, rng: Words, mu: int, size: int) -> int:
    """Cut the pool from `size` members to the best `mu`, and return the diversity lost."""
    keeping = 2 * mu < size  # list the kept or the dropped, whichever are fewer
    places = mu if keeping else size - mu
    weight = size  # so that one unit of diversity outweighs any number of offspring
    for member in range(size):
        young = int(member >= mu)
        search.gains[0, member] = young if keeping else -young - weight * pool.pulls[member]
    _best_choice(pool, search, rng, size, places, weight)
    lost = 0
    for member in range(size - 1, -1, -1):
        listed = places > 0 and search.best[places - 1] == member
        places -= listed
        if listed != keeping:
            lost += remove(pool, member, size)
            size -= 1
    return lost
