"""The compiled EA. Its mutation makes a few changes close together, however large k is."""

import math
from typing import NamedTuple

import numpy as np

from edo_lib.compiling import kernel, subroutine
from edo_lib.solver.numbered import Flags, Ints, NumberedGraph, Vertices, diversity_of

BETA = 2.0
MAX_CHANGES = 32
FOLLOW_PROBABILITY = 0.75
ADD_PROBABILITY = 0.25
_WEIGHTS = np.arange(1, MAX_CHANGES + 1) ** -BETA
_AT_MOST = _WEIGHTS.cumsum() / _WEIGHTS.cumsum()[-1]


class _Covers(NamedTuple):
    """Row i of `order` lists cover i's redundant vertices, its other ones, then those outside."""

    starts: Ints
    heads: Vertices
    order: Vertices
    place: Vertices
    outside_neighbours: Vertices
    redundant: Ints
    sizes: Ints
    holders: Ints  # how many covers hold each vertex


@subroutine
def _move(order: Vertices, place: Vertices, i: int, v: int, target: int) -> None:
    other = order[i, target]
    order[i, place[i, v]], place[i, other] = other, place[i, v]
    order[i, target], place[i, v] = v, target


@subroutine
def _flip(covers: _Covers, i: int, v: int) -> int:
    """Add v to cover i, or remove it if it is redundant there. Return the change in D."""
    starts, heads, order, place, outside_neighbours, redundant, sizes, holders = covers
    step = -1 if place[i, v] < sizes[i] else 1
    if step > 0:
        _move(order, place, i, v, sizes[i])
        _move(order, place, i, v, redundant[i])
    else:
        _move(order, place, i, v, redundant[i] - 1)
        _move(order, place, i, v, sizes[i] - 1)
    sizes[i] += step
    redundant[i] += step
    # A neighbour stops being redundant when 1 vertex is outside, and starts again when 0 are.
    turning_point = 1 if step < 0 else 0
    for entry in range(starts[v], starts[v + 1]):
        u = heads[entry]
        outside_neighbours[i, u] -= step
        if outside_neighbours[i, u] == turning_point:
            _move(order, place, i, u, redundant[i] - turning_point)
            redundant[i] += step
    holders[v] += step
    return int(step * (len(sizes) - 2 * holders[v]) + 1)


@subroutine
def _mutate(
    covers: _Covers, i: int, k: int, flips: Ints, rng: np.random.Generator
) -> tuple[int, int]:
    """Change cover i in place. Return the change in D, and how many `flips` undo it."""
    starts, heads, order, place, outside_neighbours, redundant, sizes, holders = covers
    n = len(holders)
    gain = 0
    made = 0
    added = -1
    draw = rng.random()
    for at_most in _AT_MOST:
        v = -1
        if added >= 0 and starts[added + 1] > starts[added] and rng.random() < FOLLOW_PROBABILITY:
            v = heads[starts[added] + int(rng.random() * (starts[added + 1] - starts[added]))]
        if v < 0 or place[i, v] >= sizes[i]:
            if sizes[i] == 0 or (sizes[i] < n and rng.random() < ADD_PROBABILITY):
                v = order[i, sizes[i] + int(rng.random() * (n - sizes[i]))]
            else:
                v = order[i, int(rng.random() * sizes[i])]
        first, entry = made, starts[v]
        while outside_neighbours[i, v]:
            if place[i, heads[entry]] >= sizes[i]:
                flips[made] = heads[entry]
                gain += _flip(covers, i, flips[made])
                made += 1
            entry += 1
        if place[i, v] >= sizes[i]:
            added = v
        elif made > first:
            added = flips[first + int(rng.random() * (made - first))]
        flips[made] = v
        gain += _flip(covers, i, v)
        made += 1
        if draw < at_most:
            break
    while sizes[i] > k and redundant[i]:
        flips[made] = order[i, int(rng.random() * redundant[i])]
        gain += _flip(covers, i, flips[made])
        made += 1
    return gain, made


@kernel
def _evolve(
    covers: _Covers, k: int, diversity: int, target: float, trace: Ints, flips: Ints,
    rng: np.random.Generator,
) -> tuple[int, int]:  # fmt: skip
    """Write D after each evaluation to `trace`. Count the evaluations and feasible offspring."""
    sizes, feasible = covers.sizes, 0
    for evaluation in range(len(trace)):
        i = int(rng.random() * len(sizes))
        gain, made = _mutate(covers, i, k, flips, rng)
        if sizes[i] <= k:
            feasible += 1
        if sizes[i] <= k and gain >= 0:
            diversity += gain
        else:
            for undone in range(made - 1, -1, -1):
                _flip(covers, i, flips[undone])
        trace[evaluation] = diversity
        if diversity >= target:
            return evaluation + 1, feasible
    return len(trace), feasible


class Evolution:
    """A feasible population on a graph that has a vertex and no self-loop."""

    def __init__(
        self, graph: NumberedGraph, k: int, population: Flags, rng: np.random.Generator
    ) -> None:
        outside_neighbours = graph.neighbour_sums(~population).astype(np.int32)
        zone = np.where(population, outside_neighbours > 0, np.int8(2))
        order = np.argsort(zone, axis=1, kind="stable").astype(np.int32)
        place = np.empty_like(order)
        np.put_along_axis(place, order, np.arange(len(graph), dtype=np.int32), axis=1)
        sizes = population.sum(axis=1)
        holders = population.sum(axis=0)
        redundant = (zone == 0).sum(axis=1)
        self._covers = _Covers(
            graph.starts, graph.heads, order, place, outside_neighbours, redundant, sizes, holders
        )
        # A mutation adds each vertex once, and once more for each that it drops; it may trim all.
        self._flips = np.empty(2 * (len(graph) + MAX_CHANGES), dtype=np.int64)
        self._k, self._rng = k, rng
        self.diversity = diversity_of(population)
        self.feasible_offspring = 0

    @property
    def population(self) -> Flags:
        return np.asarray(self._covers.place < self._covers.sizes[:, None])

    def advance(self, evaluations: int, target: float = math.inf) -> Ints:
        """Return D after each evaluation, up to the first that reaches `target`."""
        trace = np.empty(evaluations, dtype=np.int64)
        made, feasible = _evolve(
            self._covers, self._k, self.diversity, float(target), trace, self._flips, self._rng
        )
        self.diversity = int(trace[made - 1])
        self.feasible_offspring += feasible
        return trace[:made]
