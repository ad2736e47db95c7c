"""Simulated annealing on a population whose covers may exceed k for a while, at a price."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from edo_lib.compiling import kernel, subroutine
from edo_lib.solver.budget import Budget
from edo_lib.solver.numbered import Flags, Ints, NumberedGraph, Vertices, diversity_of

VISITS_PER_EVALUATION = 25  # about as costly as one offspring of the EA
_STAGES = 20
_HOPELESS = 12  # a loss of so many temperatures is not worth a random number
_NOBODY = -1
_COVER, _VERTEX, _DIVERSITY, _BEST = range(4)


class _State(NamedTuple):
    starts: Ints
    heads: Vertices
    inside: Flags
    outside_neighbours: Vertices
    outside_sum: Ints  # with one neighbour outside the cover, this is that neighbour
    holders: Ints
    sizes: Ints
    tally: Ints


@subroutine
def _flip(state: _State, i: int, v: int, step: int) -> None:
    starts, heads, inside, outside_neighbours, outside_sum, holders, sizes, _ = state
    inside[i, v] = step > 0
    holders[v] += step
    sizes[i] += step
    for entry in range(starts[v], starts[v + 1]):
        outside_neighbours[i, heads[entry]] -= step
        outside_sum[i, heads[entry]] -= step * v


@kernel
def _anneal(
    state: _State, best: Flags, k: int, visits: int, temperature: float, price: float,
    rng: np.random.Generator,
) -> None:  # fmt: skip
    """Visit the vertices in turn, and add each, remove it, or swap it for its outside neighbour."""
    _, _, inside, outside_neighbours, outside_sum, holders, sizes, tally = state
    mu, n = inside.shape
    i = tally[_COVER]
    v = tally[_VERTEX]
    diversity = tally[_DIVERSITY]
    for _ in range(visits):
        if outside_neighbours[i, v] <= 1:
            leaving = inside[i, v]
            joiner = v
            if leaving:
                joiner = outside_sum[i, v] if outside_neighbours[i, v] else _NOBODY
            gain, size = 0, sizes[i]
            if leaving:
                gain, size = gain + 2 * holders[v] - mu - 1, size - 1
            if joiner != _NOBODY:
                gain = gain + mu - 2 * holders[joiner] - 1
                size = size + 1
            merit = (gain - price * (max(size, k) - max(sizes[i], k))) / temperature
            # A neutral move is made only half of the time, or the next visit would undo it.
            if merit > -_HOPELESS and rng.random() * (1 + math.exp(-merit)) < 1:
                diversity += gain
                if joiner != _NOBODY:
                    _flip(state, i, joiner, 1)
                if leaving:
                    _flip(state, i, v, -1)
        v += 1
        if v == n:
            i, v = (i + 1) % mu, 0
            if diversity > tally[_BEST]:
                for size in sizes:
                    if size > k:
                        break
                else:
                    tally[_BEST] = diversity
                    for j in range(mu):
                        for u in range(n):
                            best[j, u] = inside[j, u]
    tally[_COVER], tally[_VERTEX], tally[_DIVERSITY] = i, v, diversity


class Annealing:
    """`best` is the most diverse feasible population met, or else the start."""

    def __init__(
        self, graph: NumberedGraph, k: int, population: Flags, rng: np.random.Generator
    ) -> None:
        self.best, self.population = population.copy(), population.copy()
        self._k, self._rng = k, rng
        self._state = _State(
            starts=graph.starts,
            heads=graph.heads,
            inside=self.population,
            outside_neighbours=graph.neighbour_sums(~population).astype(np.int32),
            outside_sum=graph.neighbour_sums(~population * np.arange(len(graph))),
            holders=population.sum(axis=0),
            sizes=population.sum(axis=1),
            tally=np.array([0, 0, diversity_of(population), diversity_of(population)]),
        )

    @property
    def best_diversity(self) -> int:
        return int(self._state.tally[_BEST])

    def cool(
        self,
        budget: Budget,
        sweeps: float,
        temperatures: tuple[float, float],
        prices: tuple[float, float],
    ) -> Iterator[None]:
        """Move both from the first value to the last. A price is in D for each vertex over k."""
        evaluations = math.ceil(sweeps * self.population.size / VISITS_PER_EVALUATION / _STAGES)
        first, last = zip(temperatures, prices, strict=True)
        for temperature, price in np.geomspace(first, last, _STAGES):
            for piece in budget.slices(evaluations):
                visits = piece * VISITS_PER_EVALUATION
                _anneal(self._state, self.best, self._k, visits, temperature, price, self._rng)
                yield
