"""A bound on D from a linear programme that knows how many covers omit a vertex, but not which.

It maximises the sum of t(μ − t), interpolated between whole t, where the t of a clique sum to at
most μ and all the t to what the sizes of the covers allow. Any prices on those constraints give a
valid bound, so the search for good prices can stop at any moment, on a graph of any size.
"""

import math
from collections.abc import Iterator
from itertools import chain

import numpy as np
from scipy.sparse import csr_array

from edo_lib.solver.cliques import Cliques

_STEPS_PER_BOUND = 50
_MAX_BOUNDS = 200
_PATIENCE = 8


def relaxed_bounds(cliques: Cliques, n: int, mu: int, fewest: int, k: int) -> Iterator[int]:
    """Upper bounds on D, by the primal-dual hybrid gradient method, until they have settled."""
    rows = [*cliques, range(n), range(n)]
    lengths = np.array([len(row) for row in rows])
    signs = np.ones(lengths.sum())
    signs[-n:] = -1
    columns = np.fromiter(chain.from_iterable(rows), dtype=np.int64)
    matrix = csr_array((signs, columns, np.r_[0, lengths.cumsum()]), shape=(len(rows), n))
    transposed = matrix.T.tocsr()
    limits = mu * np.r_[np.ones(len(cliques)), n - fewest, k - n]
    pace = 1 / np.bincount(columns)
    omitted = np.zeros(n)
    prices = np.zeros(len(rows))
    costs = np.zeros(n)
    lowest, patience = math.inf, _PATIENCE
    for number in range(_MAX_BOUNDS):
        for _ in range(_STEPS_PER_BOUND):
            # The proximal step: from j to j + 1 the objective has slope μ − 2j − 1.
            whole, rest = np.divmod(omitted + pace * (mu - 1 - costs), 1 + 2 * pace)
            previous, omitted = omitted, np.clip(whole + np.minimum(rest, 1), 0, mu)
            prices = np.maximum(prices + (matrix @ (2 * omitted - previous) - limits) / lengths, 0)
            costs = transposed @ prices
        best = np.clip(np.round((mu - costs) / 2), 0, mu)
        bound = math.floor((prices * limits).sum() + (best * (mu - best - costs)).sum() + 1e-3)
        if bound < lowest:
            lowest, patience = bound, 2 * number + _PATIENCE
        yield bound
        if number > patience:
            return
