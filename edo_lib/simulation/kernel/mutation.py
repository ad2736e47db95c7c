"""Jump-and-repair (Algorithm 1), in two halves: an offspring that is discarded needs no padding."""

import numpy as np

from edo_lib.simulation.kernel.words import (
    ONE,
    ZERO,
    inlined,
    lowest_bit,
    popcount,
    random_below,
    random_word,
)
from edo_lib.simulation.layout import HEAD, Instance, Pool, Words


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
def _is_feasible(instance: Instance, pool: Pool, child: int) -> bool:
    return bool(popcount(pool.heads[child]) + pool.lengths[child] <= instance.k)


@inlined
def _add_neighbours(instance: Instance, pool: Pool, child: int, v: int) -> None:
    """Stop as soon as the child is too large."""
    neighbours = instance.neighbours
    pool.heads[child] |= neighbours.heads[v]
    place = neighbours.offsets[v]
    while place < neighbours.offsets[v + 1] and _is_feasible(instance, pool, child):
        _add_to_tail(pool, child, neighbours.tails[place])
        place += 1


@inlined
def _repair_tail(
    instance: Instance, pool: Pool, rng: Words, parent: int, child: int, dropped: np.uint64
) -> bool:
    while dropped:
        _add_neighbours(instance, pool, child, lowest_bit(dropped))
        dropped &= dropped - ONE
    place = 0
    while place < pool.lengths[parent] and _is_feasible(instance, pool, child):
        v = pool.tails[parent, place]
        if random_word(rng) >> 63:
            _add_to_tail(pool, child, v)
        elif v < len(instance.neighbours.heads):
            _add_neighbours(instance, pool, child, v)
        place += 1
    mark_tail(pool, child, False)
    return _is_feasible(instance, pool, child)


@inlined
def jump_and_repair(instance: Instance, pool: Pool, rng: Words, child: int) -> bool:
    """Put the unpadded offspring of a random parent at `child`, and say if it is feasible."""
    parent = random_below(rng, len(instance.start.heads))
    rest = pool.heads[parent]
    dropped = rest & random_word(rng)
    head = rest ^ dropped
    # Visiting the kept vertices too is quicker than a branch that no processor can predict.
    while rest:
        v = lowest_bit(rest)
        head |= instance.neighbours.heads[v] & (ZERO - ((dropped >> v) & ONE))
        rest &= rest - ONE
    if popcount(head) > instance.k:
        return False
    pool.heads[child], pool.lengths[child] = head, 0
    dropped &= instance.reaches_tail
    if dropped or pool.lengths[parent]:
        return _repair_tail(instance, pool, rng, parent, child, dropped)
    return True


@inlined
def pad(instance: Instance, pool: Pool, rng: Words, child: int) -> None:
    """Add random vertices until the child has k. Its tail must be marked, and stays so."""
    while popcount(pool.heads[child]) + pool.lengths[child] < instance.k:
        v = random_below(rng, instance.n)
        if v < HEAD:
            pool.heads[child] |= ONE << v
        else:
            _add_to_tail(pool, child, v)
