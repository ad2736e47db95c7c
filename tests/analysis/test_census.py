from functools import cache

import networkx as nx
import pytest

import edo_lib as edo
from edo_lib.analysis import census as module
from edo_lib.analysis.landscape import Landscape

census = cache(module.census)


@pytest.mark.parametrize(
    ("mu", "exactly", "counts"),
    [
        (2, False, [0, 0, 0, 0, 1, 5, 28, 291]),
        (3, False, [0, 0, 0, 0, 0, 0, 1]),
        (4, False, [0, 0, 0, 1, 3, 12, 69]),
        (2, True, [0, 0, 0, 0, 0, 0, 0, 1]),
        (3, True, [0] * 7),
        (4, True, [0] * 7),
    ],
)
def test_the_number_of_graphs_with_a_trap(mu, exactly, counts):
    found = (census(n, mu, exactly=exactly) for n in range(1, len(counts) + 1))
    assert [len({instance.graph for instance in instances}) for instances in found] == counts


@pytest.mark.parametrize(
    ("graph", "mu", "exactly", "expected"),
    [
        (edo.paper_graph(), 2, True, (4, 6, 8, 2)),
        (nx.star_graph(4), 2, False, (4, 4, 5, 2)),
        (nx.wheel_graph(7), 3, False, (6, 12, 14, 3)),
        (nx.star_graph(3), 4, False, (3, 15, 16, 3)),
    ],
)
def test_the_smallest_traps(graph, mu, exactly, expected):
    first, *others = census(len(graph), mu, exactly=exactly)
    assert nx.is_isomorphic(first.graph, graph)
    assert (first.k, first.traps[0].diversity, first.optimum, first.traps[0].radius) == expected
    assert not (exactly and others)


@pytest.mark.parametrize("mu", [2, 3, 4])
def test_the_compiled_search_misses_nothing(mu):
    trapped = [
        (graph.size(), k)
        for graph in nx.graph_atlas_g()
        if len(graph) == 5
        for k in range(6)
        if (problem := edo.CoverProblem(graph, k)).covers()
        and Landscape(problem, mu).local_optima()
    ]
    assert sorted(trapped) == [(i.graph.size(), i.k) for i in census(5, mu, exactly=False)]
