"""Setting aside the vertices on which all the covers can agree."""

from dataclasses import dataclass

import numpy as np

from edo_lib.solver.budget import Budget
from edo_lib.solver.cliques import clique_partition, count_cliques, forced_vertices
from edo_lib.solver.numbered import Flags, Ints, NumberedGraph

_ROUNDS = 3
_SHARE = 0.1


@dataclass(frozen=True)
class Reduced:
    """A smaller problem with the same greatest D, whose covers have `fewest` to `k` vertices."""

    graph: NumberedGraph
    fewest: int
    k: int
    partition: Ints
    kept: Flags
    forced: Flags

    def restore(self, population: Flags) -> Flags:
        """The same covers, of the original graph."""
        whole = np.tile(self.forced, (len(population), 1))
        whole[:, self.kept] = population
        return whole


def reduce(graph: NumberedGraph, fewest: int, k: int, mu: int, budget: Budget) -> Reduced:
    """Drop the forced vertices, and the isolated ones that μ covers have no room for."""
    forced = np.zeros(len(graph), dtype=bool)
    found = graph.looped()
    share = budget.share_spent + _SHARE
    for _ in range(_ROUNDS):
        forced[~forced] = found
        graph = graph.induced(~found)
        taken = int(found.sum())
        fewest -= taken
        k -= taken
        part = clique_partition(graph, budget)
        if budget.late(share):
            break
        found = forced_vertices(graph, part, k)
        if not found.any():
            break
    fewest = max(fewest, len(graph) - count_cliques(part))
    isolated = graph.degrees == 0
    useful = ~isolated | (isolated.cumsum() <= mu * (k - fewest))
    kept = ~forced
    kept[kept.copy()] = useful
    _, partition = np.unique(part[useful], return_inverse=True)
    return Reduced(graph.induced(useful), fewest, k, partition, kept, forced)
