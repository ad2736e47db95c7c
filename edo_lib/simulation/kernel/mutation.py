"""Jump-and-repair (Algorithm 1) in three stages, so that an infeasible offspring costs little."""

import numpy as np

from edo_lib.compiling import inlined
from edo_lib.simulation.kernel.words import (
    BYTE,
    ONE,
    lowest_bit,
    popcount,
    random_below,
    random_word,
)
from edo_lib.simulation.layout import HEAD, Packed, Pool, Words


@inlined
def mark_tail(pool: Pool, member: int, value: bool) -> None:
    for place in range(pool.lengths[member]):
        pool.marks[pool.tails[member, place]] = value


@inlined
def _add_to_tail(pool: Pool, child: int, v: int) -> None:
    if not pool.marks[v]:
        pool.marks[v] = True
        pool.tails[child, pool.lengths[child]] = v
        pool.lengths[child] += 1


@inlined
def _size(pool: Pool, member: int) -> int:
    return popcount(pool.heads[member]) + int(pool.lengths[member])


@inlined
def mutate_head(instance: Packed, pool: Pool, rng: Words, child: int) -> bool:
    """Draw a parent, drop and repair within its head, and say if the child can be feasible."""
    parent = np.uint64(random_below(rng, len(instance.start.heads)))
    head = pool.heads[parent]
    rest = dropped = head & random_word(rng)
    head ^= dropped
    # A byte at a time: a loop over the dropped vertices has a length that no processor predicts.
    for table in range(len(instance.unions)):
        head |= instance.unions[table, rest & BYTE]
        rest >>= 8
    place = np.uint64(child)  # unsigned, which spares the test for a negative index
    pool.heads[place], pool.parents[place], pool.dropped[place] = head, parent, dropped
    return popcount(head) <= instance.k


@inlined
def mutate_tail(instance: Packed, pool: Pool, rng: Words, begun: int, child: int) -> bool:
    """Finish the repair that was `begun`, put the result at `child`, and say if it is feasible."""
    neighbours, parent = instance.neighbours, pool.parents[begun]
    dropped = pool.dropped[begun] & instance.reaches_tail
    unseen = pool.lengths[parent]
    pool.heads[child], pool.lengths[child] = pool.heads[begun], 0
    if not (dropped or unseen):
        return True
    while (dropped or unseen) and _size(pool, child) <= instance.k:
        if dropped:
            v = lowest_bit(dropped)
            dropped &= dropped - ONE
        else:
            unseen -= 1
            v = pool.tails[parent, unseen]
            if random_word(rng) >> 63:
                _add_to_tail(pool, child, v)
                continue
        if v < len(neighbours.heads):
            pool.heads[child] |= neighbours.heads[v]
            for place in range(neighbours.offsets[v], neighbours.offsets[v + 1]):
                if _size(pool, child) > instance.k:
                    break
                _add_to_tail(pool, child, neighbours.tails[place])
    mark_tail(pool, child, False)
    return _size(pool, child) <= instance.k


@inlined
def pad(instance: Packed, pool: Pool, rng: Words, child: int) -> None:
    """Add random vertices until the child has k. Its tail must be marked, and stays so."""
    while _size(pool, child) < instance.k:
        v = random_below(rng, instance.n)
        if v < HEAD:
            pool.heads[child] |= ONE << v
        else:
            _add_to_tail(pool, child, v)
