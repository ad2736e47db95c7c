"""Which small graphs have a strict local optimum."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache

import networkx as nx
import numpy as np

from edo_lib.analysis.census_kernel import Ints, find_traps
from edo_lib.analysis.landscape import Landscape
from edo_lib.errors import require_int
from edo_lib.paper.diversity import Population, total_hamming
from edo_lib.paper.problem import CoverProblem

ATLAS_VERTICES = 7
MAX_CENSUS_MU = 5


@dataclass(frozen=True)
class Trap:
    population: Population
    diversity: int
    radius: int


@dataclass(frozen=True)
class TrappedInstance:
    """One graph and one k, with all their strict local optima."""

    graph: nx.Graph
    k: int
    optimum: int
    traps: tuple[Trap, ...]


@cache
def _atlas() -> list[nx.Graph]:
    return list(nx.graph_atlas_g())


def candidate_graphs(n: int) -> Ints:
    """All graphs on n vertices, as rows of neighbour bits.

    Up to the atlas's size each appears once. One size further, a vertex is added in every way to
    each graph of the atlas, which reaches every graph and most of them several times.
    """
    n = require_int("n", n, 1, ATLAS_VERTICES + 1)
    if n <= ATLAS_VERTICES:
        graphs = [graph for graph in _atlas() if len(graph) == n]
        return np.array([[sum(1 << u for u in graph[v]) for v in range(n)] for graph in graphs])
    smaller, new = candidate_graphs(n - 1), np.arange(1 << n - 1)
    joined = (new[:, None] >> np.arange(n - 1) & 1) << n - 1
    old = (smaller[:, None, :] | joined).reshape(-1, n - 1)
    return np.column_stack([old, np.tile(new, len(smaller))])


def _as_graph(neighbour_bits: list[int]) -> nx.Graph:
    graph = nx.empty_graph(range(1, len(neighbour_bits) + 1))
    graph.add_edges_from((u, v) for u in graph for v in graph if neighbour_bits[u - 1] >> v - 1 & 1)
    return graph


def _describe(graph: nx.Graph, k: int, mu: int, exactly: bool) -> TrappedInstance:
    """The details come from the general landscape code, which so rechecks each of the finds."""
    landscape = Landscape(CoverProblem(graph, k), mu, exactly=exactly)
    traps = tuple(
        Trap(population, total_hamming(population), radius)
        for population in landscape.local_optima()
        if (radius := landscape.escape_radius(population))
    )
    if not traps:
        raise RuntimeError(f"The census and the landscape disagree on {graph.edges}, k = {k}.")
    return TrappedInstance(graph, k, landscape.optimum, traps)


def census(n: int, mu: int, *, exactly: bool) -> list[TrappedInstance]:
    """The instances on n vertices that have a strict local optimum, up to isomorphism.

    With `exactly`, only covers of exactly k vertices are feasible. The sparsest come first, and
    the instances on one graph share the graph object.

    >>> [(sorted(dict(i.graph.degree).values()), i.k) for i in census(5, 2, exactly=False)]
    [([1, 1, 1, 1, 4], 4), ([1, 1, 1, 1, 4], 5)]
    """
    candidates = candidate_graphs(n)
    trapped = find_traps(candidates, require_int("mu", mu, 2, MAX_CENSUS_MU), exactly)
    seen: defaultdict[object, list[nx.Graph]] = defaultdict(list)
    instances = []
    for i in np.flatnonzero(trapped.any(axis=1)):
        graph = _as_graph(candidates[i].tolist())
        degrees = sorted(tuple(sorted(len(graph[u]) for u in graph[v])) for v in graph)
        alike = seen[tuple(degrees)]
        if not any(nx.is_isomorphic(graph, other) for other in alike):
            alike.append(graph)
            instances += [_describe(graph, int(k), mu, exactly) for k in np.flatnonzero(trapped[i])]
    return sorted(instances, key=lambda instance: (instance.graph.size(), instance.k))
