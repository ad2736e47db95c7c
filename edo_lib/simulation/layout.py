"""A problem as arrays for the compiled code.

Vertices are renumbered by falling degree. A set of vertices is a *head*, one word with a bit for
each of the first 64, and a *tail*, a list of the others. A small graph thus needs only word
operations, and on a large one no operation takes time that grows with n.
"""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from edo_lib.paper.diversity import Population, Vertex
from edo_lib.paper.problem import CoverProblem

HEAD = 64
Ints = NDArray[np.int64]
Words = NDArray[np.uint64]


class Sets(NamedTuple):
    """Set i has the head `heads[i]` and the tail `tails[offsets[i] : offsets[i + 1]]`."""

    heads: Words
    offsets: Ints
    tails: Ints


class Instance(NamedTuple):
    n: int
    k: int
    neighbours: Sets  # isolated vertices past the head are left out
    reaches_tail: np.uint64  # the vertices of the head with a neighbour outside it
    start: Sets


class Rules(NamedTuple):
    all_or_nothing: bool
    smallest_brood: int
    brood_cdf: NDArray[np.float64]  # of the smallest brood and each size above it
    max_evaluations: int
    goal: float


class Pool(NamedTuple):
    """The μ parents, then the offspring. The first `lengths[i]` of `tails[i]` are in use."""

    heads: Words
    tails: Ints
    lengths: Ints
    marks: NDArray[np.bool_]  # one for each vertex, all clear between operations
    distances: Ints
    pulls: Ints  # each member's summed distance to the others


class Search(NamedTuple):
    """Room for the search for the best subset."""

    gains: Ints  # [depth, member]: what choosing the member next would add to the score
    scores: Ints
    chosen: Ints
    best: Ints


def pack(problem: CoverProblem, start: Population) -> Instance:
    neighbours = [problem.neighbours[v] for v in problem.positions]
    degrees = np.fromiter(map(len, neighbours), dtype=np.int64)
    order = np.argsort(-degrees, kind="stable")
    number = np.argsort(order)

    def as_sets(sets: Sequence[Sequence[Vertex]]) -> Sets:
        members: Iterable[int] = map(problem.index.__getitem__, chain.from_iterable(sets))
        vertices = number[np.fromiter(members, dtype=np.int64)]
        owners = np.repeat(np.arange(len(sets)), [len(x) for x in sets] or 0)
        in_head = vertices < HEAD
        heads = np.zeros(len(sets), dtype=np.uint64)
        np.bitwise_or.at(heads, owners[in_head], 1 << vertices[in_head].astype(np.uint64))
        offsets = np.searchsorted(owners[~in_head], np.arange(len(sets) + 1))
        return Sets(heads, offsets, vertices[~in_head])

    listed = order[: max(HEAD, int(np.count_nonzero(degrees)))].tolist()
    # Dropping a vertex with more than k neighbours is infeasible, as any k + 1 of them show.
    adjacency = as_sets([neighbours[v][: problem.k + 1] for v in listed])
    reaching = np.flatnonzero(np.diff(adjacency.offsets[: HEAD + 1])).tolist()
    reaches_tail = np.uint64(sum(1 << v for v in reaching))
    population = as_sets([problem.in_order(x) for x in start])
    return Instance(len(order), problem.k, adjacency, reaches_tail, population)


def empty_pool(instance: Instance, members: int) -> Pool:
    return Pool(
        heads=np.zeros(members, dtype=np.uint64),
        tails=np.zeros((members, instance.k + 1), dtype=np.int64),
        lengths=np.zeros(members, dtype=np.int64),
        marks=np.zeros(instance.n, dtype=np.bool_),
        distances=np.zeros((members, members), dtype=np.int64),
        pulls=np.zeros(members, dtype=np.int64),
    )


def empty_search(members: int) -> Search:
    scores, chosen, best = np.zeros((3, members), dtype=np.int64)
    return Search(np.zeros((members // 2 + 1, members), dtype=np.int64), scores, chosen, best)
