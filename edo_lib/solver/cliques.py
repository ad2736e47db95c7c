"""Cliques: a cover leaves out at most one vertex of each, which is the source of every bound."""

from itertools import pairwise

import numpy as np

from edo_lib.compiling import kernel
from edo_lib.solver.budget import Budget
from edo_lib.solver.numbered import Flags, Ints, NumberedGraph, Vertices
from edo_lib.solver.peeling import peel

Cliques = list[list[int]]

MAX_EDGES = 200_000
_MAX_WORK = 30_000_000


@kernel
def _partition(starts: Ints, heads: Vertices, order: Ints, part: Ints, links: Ints) -> None:
    """Grow a clique from each vertex in turn; `links` counts neighbours in the current one."""
    number = 0
    for v in order:
        if part[v] >= 0:
            continue
        part[v], size = number, 1
        for u in heads[starts[v] : starts[v + 1]]:
            links[u] = 1
        for u in heads[starts[v] : starts[v + 1]]:
            if part[u] < 0 and links[u] == size:
                part[u], size = number, size + 1
                for w in heads[starts[u] : starts[u + 1]]:
                    links[w] += 1
        number += 1


def clique_partition(graph: NumberedGraph, budget: Budget) -> Ints:
    """Number each vertex's clique in a partition into few cliques: the better of two tries."""
    # A file's own order often keeps cliques together. The peeling's order suits sparse graphs.
    orders = [np.arange(len(graph))]
    if not budget.late():
        peeled = peel(graph)
        orders.insert(0, np.lexsort((graph.degrees, peeled.cover, peeled.turns)))
    parts = [np.full(len(graph), -1) for _ in orders]
    for order, part in zip(orders, parts, strict=True):
        _partition(graph.starts, graph.heads, order, part, np.zeros_like(part))
    return min(parts, key=count_cliques)


def count_cliques(part: Ints) -> int:
    return int(part.max(initial=-1)) + 1


def forced_vertices(graph: NumberedGraph, part: Ints, k: int) -> Flags:
    """Vertices that every cover of at most k vertices holds.

    Each clique that a cover holds whole costs one vertex more than the partition's lower bound,
    and a cover without v holds every clique that lies among the neighbours of v.
    """
    sizes = np.bincount(part)
    pairs, met = np.unique(
        graph.tails * np.int64(len(sizes)) + part[graph.heads], return_counts=True
    )
    vertices, cliques = np.divmod(pairs, max(len(sizes), 1))
    whole = np.bincount(vertices[met == sizes[cliques]], minlength=len(graph))
    return (len(graph) - len(sizes) + whole > k) | (graph.degrees > k)


def diversity_bound(part: Ints, mu: int, fewest: int, k: int) -> int:
    """An upper bound on D for μ covers that each have from `fewest` to k vertices.

    The vertices of a clique are left out at most μ times in all, and leaving out a vertex that is
    already out of j covers adds μ − 2j − 1 to D. The bound takes the best such gains.

    >>> diversity_bound(np.array([0, 0, 1, 1]), mu=2, fewest=2, k=2)  # two disjoint edges
    4
    """
    offered = np.zeros(mu, dtype=np.int64)
    for size, cliques in zip(*np.unique(np.bincount(part), return_counts=True), strict=True):
        offered += cliques * np.bincount(np.arange(mu) // size, minlength=mu)
    gains = mu - 1 - 2 * np.arange(mu)
    omissions = np.clip(offered[gains > 0].sum(), mu * (len(part) - k), mu * (len(part) - fewest))
    taken = np.diff(np.minimum(offered.cumsum(), omissions), prepend=0)
    return int(taken @ gains)


def covering_cliques(graph: NumberedGraph, budget: Budget, share: float) -> Cliques | None:
    """Maximal cliques that hold every edge between them; None if that is too slow."""
    if len(graph.heads) > 2 * MAX_EDGES or budget.late(share):
        return None
    heads = graph.heads.tolist()
    near = [set(heads[start:end]) for start, end in pairwise(graph.starts.tolist())]
    bare = [set(row) for row in near]
    cliques, work = [], 0
    for v in np.argsort(graph.degrees, kind="stable").tolist():
        while bare[v]:
            clique = [v, min(bare[v])]
            common = near[v] & near[clique[1]]
            work += len(common) ** 2
            if work > _MAX_WORK or budget.late(share):
                return None
            links = {u: len(near[u] & common) + len(bare[u] & common) for u in common}
            for u in sorted(common, key=lambda u: (u not in bare[v], -links[u], u)):
                if u in common:
                    clique.append(u)
                    common &= near[u]
            for u in clique:
                bare[u].difference_update(clique)
            cliques.append(clique)
    return cliques
