"""The members of the pool and the distances between them."""

from edo_lib.compiling import inlined
from edo_lib.simulation.kernel.mutation import mark_tail
from edo_lib.simulation.kernel.words import popcount
from edo_lib.simulation.layout import Pool, Sets


@inlined
def enter(pool: Pool, member: int, first: int) -> int:
    """Record the distances from `member` to those from `first` up to it, and return their sum.

    The member's tail must be marked, and is cleared.
    """
    head = pool.heads[member]
    length = pool.lengths[member]
    pull = 0
    for other in range(first, member):
        distance = popcount(head ^ pool.heads[other]) + length + pool.lengths[other]
        if length:
            for place in range(pool.lengths[other]):
                distance -= 2 * pool.marks[pool.tails[other, place]]
        pool.distances[member, other] = pool.distances[other, member] = distance
        pool.pulls[other] += distance
        pull += distance
    pool.pulls[member] = pull
    mark_tail(pool, member, False)
    return pull


@inlined
def copy_member(pool: Pool, source: int, place: int) -> None:
    pool.heads[place] = pool.heads[source]
    pool.lengths[place] = pool.lengths[source]
    for i in range(pool.lengths[source]):
        pool.tails[place, i] = pool.tails[source, i]


@inlined
def remove(pool: Pool, member: int, size: int) -> int:
    """Move the last of `size` members into this one's place, and return the diversity lost."""
    last, lost = size - 1, int(pool.pulls[member])
    for other in range(last):
        pool.pulls[other] -= pool.distances[member, other]
        pool.distances[member, other] = pool.distances[other, member] = pool.distances[last, other]
    pool.pulls[member] = pool.pulls[last] - pool.distances[last, member]
    pool.distances[member, member] = 0
    copy_member(pool, last, member)
    return lost


@inlined
def load(pool: Pool, start: Sets) -> int:
    """Make `start` the parents, and return their diversity."""
    diversity = 0
    for member in range(len(start.heads)):
        offset = start.offsets[member]
        pool.heads[member] = start.heads[member]
        pool.lengths[member] = start.offsets[member + 1] - offset
        for place in range(pool.lengths[member]):
            pool.tails[member, place] = start.tails[offset + place]
        mark_tail(pool, member, True)
        diversity += enter(pool, member, 0)
    return diversity
