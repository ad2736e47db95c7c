"""The chain's sparse matrix and its distributions agree with NumPy, networkx and SciPy."""

import sys

import networkx as nx
import numpy as np
import pytest
from scipy import stats

from edo_lib.exact.chain.sparse import SparseMatrix
from edo_lib.exact.distributions.counts import poisson, uncached_binomial


@pytest.fixture(params=range(40))
def both(request):
    """A random matrix, which often has empty rows, in sparse and in dense form."""
    rng = np.random.default_rng(request.param)
    size = rng.integers(1, 40)
    dense = rng.random((size, size)) * (rng.random((size, size)) < rng.uniform(0, 3) / size)
    columns = [rng.permutation(np.flatnonzero(row)).astype(np.int32) for row in dense]
    values = [row[each] for row, each in zip(dense, columns, strict=True)]
    return SparseMatrix.from_rows(columns, values, size), dense


def test_parts_and_products(both, monkeypatch):
    sparse, dense = both
    rng = np.random.default_rng(0)
    chosen = rng.permutation(len(dense))[: len(dense) // 2 + 1]
    assert (sparse.with_rows(chosen).dense() == dense[chosen]).all()
    assert (sparse.with_columns(chosen).dense() == dense[:, chosen]).all()
    for width in 1, 2, 5:
        other = rng.random((len(dense), width))
        assert sparse @ other == pytest.approx(dense @ other)
    vector = rng.random(len(dense))
    assert sparse.left_multiplier()(vector) == pytest.approx(vector @ dense)
    monkeypatch.setitem(sys.modules, "scipy.sparse", None)
    assert sparse.left_multiplier()(vector) == pytest.approx(vector @ dense)


def test_each_strong_component_comes_after_those_that_it_leads_to(both):
    sparse, dense = both
    graph = nx.DiGraph(dense)
    found = [rows.tolist() for rows in sparse.strong_components]
    assert sorted(found) == sorted(map(sorted, nx.strongly_connected_components(graph)))
    place = {row: index for index, rows in enumerate(found) for row in rows}
    assert all(place[u] >= place[v] for u, v in graph.edges)


@pytest.mark.parametrize("mean", [0, 1e-200, 1e-5, 0.7, 3, 750.5, 100_000])
def test_poisson_probabilities_keep_their_digits_until_they_underflow(mean):
    found = np.pad(poisson(mean), (0, 1000))
    expected = stats.poisson.pmf(np.arange(len(found)), mean)
    np.testing.assert_allclose(found, expected, rtol=1e-8, atol=1e-305)


@pytest.mark.parametrize("probability", [0, 1e-100, 0.001, 0.5])
def test_binomial_probabilities_keep_their_digits(probability):
    expected = stats.binom.pmf(np.arange(100_001), 100_000, probability)
    found = uncached_binomial(100_000, probability)
    np.testing.assert_allclose(found, expected, rtol=1e-9, atol=1e-290)
