"""A first cover in linear time: safe reductions, and the busiest vertex when none applies."""

from typing import NamedTuple

import numpy as np

from edo_lib.compiling import kernel, subroutine
from edo_lib.solver.numbered import Flags, Ints, NumberedGraph, Vertices

_MAX_DEGREE_TO_REDUCE = 24


class Peeled(NamedTuple):
    """Some minimum cover agrees with `cover` outside `core`, which no reduction reached.

    `turns` says when each vertex had its last edge covered.
    """

    cover: Flags
    core: Flags
    turns: Ints


@subroutine
def _adjacent(starts: Ints, heads: Vertices, u: int, v: int) -> bool:
    low, high = starts[u], starts[u + 1]
    while low < high:
        middle = (low + high) // 2
        if heads[middle] < v:
            low = middle + 1
        else:
            high = middle
    return bool(low < starts[u + 1] and heads[low] == v)


@subroutine
def _dominating_neighbour(starts: Ints, heads: Vertices, cover: Flags, v: int) -> int:
    """A neighbour that is joined to all the others, and so is safe to take; or −1."""
    for u in heads[starts[v] : starts[v + 1]]:
        if not cover[u]:
            for w in heads[starts[v] : starts[v + 1]]:
                if w != u and not cover[w] and not _adjacent(starts, heads, u, w):
                    break
            else:
                return int(u)
    return -1


@kernel
def _peel(
    starts: Ints, heads: Vertices, degree: Ints, busiest: Ints, pending: Ints, queued: Flags,
    cover: Flags, core: Flags, turns: Ints,
) -> None:  # fmt: skip
    n = waiting = len(degree)
    level, place, turn, stuck = degree[busiest[0]], 0, 0, False
    while level > 0:
        if waiting:
            waiting -= 1
            v = pending[waiting]
            queued[v] = False
            if degree[v] > _MAX_DEGREE_TO_REDUCE:
                continue
            taken = _dominating_neighbour(starts, heads, cover, v)
            if cover[v] or taken < 0:
                continue
        else:
            if not stuck:
                stuck = True
                for v in range(n):
                    core[v] = degree[v] > 0
            # Only a vertex that began with `level` neighbours can still have as many.
            if place == n or starts[busiest[place] + 1] - starts[busiest[place]] < level:
                level, place = level - 1, 0
                continue
            taken = busiest[place]
            place += 1
            if degree[taken] < level:
                continue
        turn += 1
        cover[taken], degree[taken], turns[taken] = True, 0, turn
        for u in heads[starts[taken] : starts[taken + 1]]:
            if not cover[u]:
                degree[u] -= 1
                turns[u] = turn
                if not queued[u]:
                    queued[u], pending[waiting] = True, u
                    waiting += 1


def peel(graph: NumberedGraph, reluctance: Ints | None = None) -> Peeled:
    """Cover a graph without self-loops. Among equally busy vertices, low `reluctance` is first."""
    n = len(graph)
    result = Peeled(np.zeros(n, dtype=bool), np.zeros(n, dtype=bool), np.zeros(n, dtype=np.int64))
    if n:
        keys = [-graph.degrees] if reluctance is None else [reluctance, -graph.degrees]
        busiest = np.lexsort(keys)
        queued = np.ones(n, dtype=bool)
        _peel(graph.starts, graph.heads, graph.degrees, busiest, busiest.copy(), queued, *result)
    return result
