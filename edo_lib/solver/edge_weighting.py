"""A local search for small covers that swaps vertices and weights the edges that stay bare.

The scheme is that of NuMVC (Cai, Su, Luo and Sattar, 2013; doi:10.1613/jair.3907), without its
forgetting of weights.
"""

from typing import NamedTuple

import numpy as np

from edo_lib.compiling import kernel, subroutine
from edo_lib.solver.numbered import Flags, Ints, NumberedGraph, Vertices

_SIZE, _BARE, _STEP, _NEWEST = range(4)


class _Walk(NamedTuple):
    starts: Ints
    heads: Vertices
    edge_at: Ints  # the edge of each entry of heads
    ends: Ints
    weight: Ints
    inside: Flags
    score: Ints  # the weight that flipping a vertex would cover, negative if it bares some
    flipped_at: Ints
    may_return: Flags  # a neighbour has changed since the vertex left
    members: Ints
    member_place: Ints
    bare: Ints
    bare_place: Ints
    tally: Ints


@subroutine
def _flip(walk: _Walk, v: int) -> None:
    starts, heads, edge_at, _, weight, inside, score, flipped_at, may_return = walk[:9]
    members, member_place, bare, bare_place, tally = walk[9:]
    joining = inside[v] = not inside[v]
    score[v] = -score[v]
    flipped_at[v] = tally[_STEP]
    may_return[v] = False
    if joining:
        members[tally[_SIZE]], member_place[v] = v, tally[_SIZE]
        tally[_SIZE] += 1
    else:
        tally[_SIZE] -= 1
        last = members[tally[_SIZE]]
        members[member_place[v]], member_place[last] = last, member_place[v]
    for entry in range(starts[v], starts[v + 1]):
        u, edge = heads[entry], edge_at[entry]
        score[u] += weight[edge] if inside[u] == joining else -weight[edge]
        if inside[u]:
            continue
        may_return[u] = True
        if joining:
            tally[_BARE] -= 1
            last = bare[tally[_BARE]]
            bare[bare_place[edge]], bare_place[last] = last, bare_place[edge]
        else:
            bare[tally[_BARE]], bare_place[edge] = edge, tally[_BARE]
            tally[_BARE] += 1


@subroutine
def _better(score: Ints, flipped_at: Ints, u: int, v: int) -> bool:
    return bool(score[u] > score[v] or (score[u] == score[v] and flipped_at[u] < flipped_at[v]))


@kernel
def _advance(walk: _Walk, best: Flags, steps: int, rng: np.random.Generator) -> None:
    score, flipped_at, members, tally = walk.score, walk.flipped_at, walk.members, walk.tally
    inside, ends, bare, weight = walk.inside, walk.ends, walk.bare, walk.weight
    for _ in range(steps):
        size, shrinking = tally[_SIZE], tally[_BARE] == 0
        if size == 0:
            return
        tally[_STEP] += 1
        v = members[int(rng.random() * size)]
        for u in members[:size]:
            if _better(score, flipped_at, u, v) and u != tally[_NEWEST]:
                v = u
        _flip(walk, v)
        if tally[_BARE] and not shrinking:
            edge = bare[int(rng.random() * tally[_BARE])]
            u, v = ends[edge, 0], ends[edge, 1]
            if walk.may_return[u] and (_better(score, flipped_at, u, v) or not walk.may_return[v]):
                v = u
            _flip(walk, v)
            tally[_NEWEST] = v
            for edge in bare[: tally[_BARE]]:
                weight[edge] += 1
                score[ends[edge, 0]] += 1
                score[ends[edge, 1]] += 1
        if tally[_BARE] == 0:
            for u in range(len(best)):
                best[u] = inside[u]


class EdgeWeighting:
    """Shrinks a cover of a graph without self-loops; `best` is the smallest that it has met."""

    def __init__(self, graph: NumberedGraph, cover: Flags, rng: np.random.Generator) -> None:
        n, tails, heads = len(graph), graph.tails, graph.heads
        forward = tails < heads
        m = int(forward.sum())
        edge_at = np.empty(2 * m, dtype=np.int64)
        edge_at[forward] = np.arange(m)
        edge_at[~forward] = np.argsort(heads[forward], kind="stable")
        members = np.argsort(~cover, kind="stable")
        self.best, self._rng = cover.copy(), rng
        self._walk = _Walk(
            starts=graph.starts,
            heads=heads,
            edge_at=edge_at,
            ends=np.column_stack([tails[forward], heads[forward]]).astype(np.int64),
            weight=np.ones(m, dtype=np.int64),
            inside=cover.copy(),
            score=-np.bincount(tails[~cover[heads]], minlength=n),
            flipped_at=np.zeros(n, dtype=np.int64),
            may_return=np.ones(n, dtype=bool),
            members=members,
            member_place=np.argsort(members),
            bare=np.zeros(m, dtype=np.int64),
            bare_place=np.zeros(m, dtype=np.int64),
            tally=np.array([cover.sum(), 0, 0, -1]),
        )

    def advance(self, steps: int) -> None:
        _advance(self._walk, self.best, steps, self._rng)
