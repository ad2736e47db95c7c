import numpy as np
import pytest

import edo_lib as edo


def test_the_papers_graph():
    graph = edo.paper_graph()
    assert sorted(graph) == [1, 2, 3, 4, 5, 6, 7, 8]
    assert sorted(graph.edges) == [(1, 5), (1, 6), (2, 5), (2, 6), (2, 7), (2, 8), (4, 7), (4, 8)]
    assert len(edo.CoverProblem(graph, 4).covers()) == 9


@pytest.mark.parametrize(
    ("mu", "n", "edges", "k", "trapped", "optimum"),
    [
        (3, 14, 55, 10, 22, 24),
        (4, 23, 173, 18, 58, 60),
        (5, 34, 411, 28, 118, 120),
        (7, 62, 1499, 54, 334, 336),
    ],
)
def test_the_grid_trap(mu, n, edges, k, trapped, optimum):
    problem, rows = edo.grid_trap(mu)
    assert (len(problem.graph), problem.graph.size(), problem.k) == (n, edges, k)
    assert (edo.total_hamming(rows), edo.optimum(problem, mu)) == (trapped, optimum)
    assert edo.escape_radius(problem, rows) == mu


def test_universal_vertices_raise_k_and_isolated_ones_only_n():
    problem, rows = edo.grid_trap(3, universal=2, isolated=50)
    assert (len(problem.graph), problem.k, len(problem.covers())) == (66, 12, 6)
    assert (edo.total_hamming(rows), edo.escape_radius(problem, rows)) == (22, 3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: edo.paper_trap(3), "even μ"),
        (lambda: edo.paper_trap(isolated=10**9), "isolated must be at most"),
        (lambda: edo.grid_trap(2), "use paper_trap"),
        (lambda: edo.complete_bipartite(0, 2), "k must be at least 1"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(edo.InputError, match=message):
        call()


@pytest.mark.parametrize("seed", range(30))
def test_any_overlaps_can_be_built(seed):
    rng = np.random.default_rng(seed)
    upper = np.triu(rng.integers(0, 4, (1 + seed % 5,) * 2), 1)
    table = upper + upper.T
    problem, covers = edo.with_overlaps(table, size=None if seed % 2 else 14)
    size = len(problem.positions) - problem.k
    assert sorted(map(sorted, problem.covers())) == sorted(map(sorted, covers))
    for a, b in zip(*np.triu_indices(len(table), 1), strict=True):
        assert len(covers[a] ^ covers[b]) == 2 * (size - table[a, b])


@pytest.mark.parametrize(
    ("table", "size", "message"),
    [
        ([], None, "rows must be at least 1"),
        ([0, 1], None, "list of rows"),
        ([[0, 1]], None, "square"),
        ([[1]], None, "diagonal"),
        ([[0, 1], [2, 0]], None, "symmetric"),
        ([[0, -1], [-1, 0]], None, "at least 0"),
        ([[0, 0.5], [0.5, 0]], None, "whole number"),
        ([[0, 1, 1], [1, 0, 1], [1, 1, 0]], 3, "size must be at least 4"),
        ([[0, 0], [0, 0]], 10**9, "vertices must be at most"),
    ],
)
def test_a_bad_table_of_overlaps_is_named(table, size, message):
    with pytest.raises(edo.InputError, match=message):
        edo.with_overlaps(table, size)
