"""Each bound and reduction on its own, since in a search a tighter one would hide its faults."""

from itertools import combinations, cycle

import networkx as nx
import numpy as np
import pytest

from edo_lib import optimum
from edo_lib.solver.budget import Budget
from edo_lib.solver.cliques import clique_partition, covering_cliques, diversity_bound
from edo_lib.solver.numbered import NumberedGraph, labelled
from edo_lib.solver.reduction import reduce
from edo_lib.solver.relaxation import relaxed_bounds

NO_CLOCK = Budget(None, 1)


def test_every_bound_is_at_least_the_optimum(small_problems):
    tight = 0
    for (problem, minimum), mu in zip(small_problems, cycle([2, 3])):
        best = optimum(problem, mu)
        rest = reduce(NumberedGraph.of(problem.neighbours), minimum, problem.k, mu, NO_CLOCK)
        bounds = [diversity_bound(rest.partition, mu, rest.fewest, rest.k)]
        if n := len(rest.graph):
            cliques = covering_cliques(rest.graph, NO_CLOCK, 1)
            bounds += relaxed_bounds(cliques, n, mu, rest.fewest, rest.k)
        assert min(bounds) >= best
        tight += min(bounds) == best
    assert tight > 0.8 * len(small_problems)


def test_forced_vertices_are_in_every_feasible_cover(small_problems):
    without_a_loop = 0
    for problem, _ in small_problems:
        forced = reduce(NumberedGraph.of(problem.neighbours), 0, problem.k, 2, NO_CLOCK).forced
        vertices = labelled(forced, problem.positions)
        assert vertices <= frozenset.intersection(*problem.covers())
        without_a_loop += len(vertices - set(nx.nodes_with_selfloops(problem.graph)))
    assert without_a_loop > 20


@pytest.mark.parametrize("density", [0.05, 0.3, 0.9])
def test_cliques_are_cliques(density):
    graph = nx.gnp_random_graph(60, density, seed=1)
    numbered = NumberedGraph.of(graph.adj)
    part = clique_partition(numbered, NO_CLOCK)
    assert all(graph.has_edge(u, v) for u, v in combinations(graph, 2) if part[u] == part[v])
    assert np.bincount(part).min() > 0
    cliques = covering_cliques(numbered, NO_CLOCK, 1)
    pairs = {pair for clique in cliques for pair in combinations(sorted(clique), 2)}
    assert pairs == set(graph.edges)
