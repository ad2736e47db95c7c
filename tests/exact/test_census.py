from functools import cache

import networkx as nx
import pytest

import edo_lib as edo

census = cache(edo.census)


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
@pytest.mark.slow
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
        if (problem := edo.CoverProblem(graph, k)).covers() and edo.local_optima(problem, mu)
    ]
    assert sorted(trapped) == [(i.graph.size(), i.k) for i in census(5, mu, exactly=False)]


@pytest.mark.parametrize(("n", "mu"), [(5, 2), (6, 4)])
def test_each_trap_has_the_radius_and_diversity_of_its_own_population(n, mu):
    for instance in census(n, mu, exactly=False):
        for trap in instance.traps:
            assert trap.radius == edo.escape_radius(instance.problem, trap.population)
            assert trap.diversity == edo.total_hamming(trap.population) < instance.optimum


def test_the_problem_of_an_exact_size_has_no_smaller_cover():
    (instance,) = census(8, 2, exactly=True)
    assert [len(cover) for cover in instance.problem.feasible_sets()] == [4] * 8


@pytest.mark.parametrize(
    ("arguments", "message"),
    [({"n": 9}, "n must be"), ({"mu": 1}, "mu must be"), ({"exactly": "no"}, "True or False")],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(edo.InputError, match=message):
        edo.census(**{"n": 4, "mu": 2} | arguments)
