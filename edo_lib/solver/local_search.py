"""Rounds of annealing, each brought back under k and then finished by the EA."""

from collections.abc import Iterator
from itertools import count

import numpy as np
from scipy.sparse.csgraph import connected_components

from edo_lib.solver.annealing import Annealing
from edo_lib.solver.budget import Budget
from edo_lib.solver.heavy_tailed import Evolution
from edo_lib.solver.numbered import Flags, NumberedGraph, diversity_of
from edo_lib.solver.peeling import peel

_MIN_EVALUATIONS = 5_000
_MAX_REBUILT = 10
_FIRST_SWEEPS = 100
_WORTHWHILE_GAIN = 0.03
_HOPELESS_LOSS = 0.15
_GROWTH = 1.15
# A round's first temperature as a multiple of μ, and its first price as a multiple of that.
_MILDEST, _HARSHEST = (0.25, 2.5), (1.5, 18)
_CAUTIOUS = 0.2, 20.0


class LocalSearch:
    """`best` is the most diverse feasible population that it has met or been offered."""

    def __init__(
        self, graph: NumberedGraph, k: int, start: Flags, budget: Budget, rng: np.random.Generator
    ) -> None:
        self._graph, self._k, self._budget, self._rng = graph, k, budget, rng
        self.best, self.diversity = start, diversity_of(start)

    def offer(self, population: Flags) -> None:
        diversity = diversity_of(population)
        if diversity > self.diversity:
            self.best, self.diversity = population.copy(), diversity

    def steps(self) -> Iterator[None]:
        """Search until the budget is spent, pausing every few milliseconds."""
        mu, rng, fruitful = len(self.best), self._rng, _CAUTIOUS
        yield from self._rebuild()
        record = -1
        while self.diversity > record * (1 + _WORTHWHILE_GAIN):
            record = self.diversity
            yield from self._evolve(self.best, max(_MIN_EVALUATIONS, self.best.size // 2))
        for round_ in count():
            annealing = Annealing(self._graph, self._k, self.best, rng)
            yield
            sweeps = _FIRST_SWEEPS * _GROWTH**round_
            # No one schedule suits every graph: draw a new one, or vary the last that paid.
            heat, strictness = np.exp(rng.uniform(*np.log([_MILDEST, _HARSHEST])))
            if round_ == 0 or rng.random() < 0.5:
                heat, strictness = rng.lognormal(np.log(fruitful), 0.15)
            temperatures = (mu * heat, 0.4)
            prices = (mu * heat * strictness, 15 * mu)
            before, record = self._budget.evaluations, self.diversity
            for _ in annealing.cool(self._budget, sweeps, temperatures, prices):
                if annealing.best_diversity > self.diversity:
                    self.offer(annealing.best)
                yield
            if self._budget.spent():
                return
            cooled = annealing.population
            for i in np.flatnonzero(cooled.sum(axis=1) > self._k).tolist():
                self._shrink(cooled, i)
                yield
            promising = diversity_of(cooled) >= (1 - _HOPELESS_LOSS) * self.diversity
            evaluations = max(_MIN_EVALUATIONS, (self._budget.evaluations - before) // 6)
            yield from self._evolve(cooled if promising else self.best, evaluations)
            if self.diversity > record:
                fruitful = heat, strictness

    def _rebuild(self) -> Iterator[None]:
        """Build covers afresh to avoid the others: no local step leads to a grid's other side."""
        for i in range(min(len(self.best) // 2, _MAX_REBUILT)):
            population, before = self.best.copy(), self.diversity
            population[i] = peel(self._graph, reluctance=population.sum(axis=0)).cover
            if population[i].sum() > self._k:
                self._shrink(population, i)
            self.offer(population)
            yield
            if self.diversity == before:
                return

    def _evolve(self, start: Flags, evaluations: int) -> Iterator[None]:
        self.offer(start)
        yield
        evolution = Evolution(self._graph, self._k, start, self._rng)
        for piece in self._budget.slices(evaluations):
            evolution.advance(piece)
            if evolution.diversity > self.diversity:
                self.offer(evolution.population)
            yield

    def _shrink(self, population: Flags, i: int) -> None:
        """Bring cover i down to k, by copying the parts of a feasible one that cost the least D.

        Each connected part of the difference between two covers can be copied on its own.
        """
        cover, donor = population[i], self.best[i]
        differs = cover != donor
        _, part = connected_components(self._graph.induced(differs).matrix(), directed=False)
        step = np.where(cover[differs], -1, 1)
        gain = step * (len(population) - 2 * population[:, differs].sum(axis=0)) - 1
        saved = -np.bincount(part, step)
        lost = -np.bincount(part, gain)
        useful = np.flatnonzero(saved > 0)
        useful = useful[np.argsort(lost[useful] / saved[useful], kind="stable")]
        needed = np.searchsorted(saved[useful].cumsum(), cover.sum() - self._k) + 1
        cover[differs] ^= np.isin(part, useful[:needed])
