"""The default method, once a first cover is known: evolve, anneal, and bound with CP-SAT."""

from collections.abc import Callable, Iterator
from itertools import count

import numpy as np

from edo_lib.solver.budget import Budget
from edo_lib.solver.cliques import (
    clique_partition,
    count_cliques,
    covering_cliques,
    diversity_bound,
    forced_vertices,
)
from edo_lib.solver.heavy_tailed import Evolution, diversity_of
from edo_lib.solver.models import count_model, fits, population_model
from edo_lib.solver.numbered import Flags, NumberedGraph
from edo_lib.solver.prover import findings

_FORCING_ROUNDS = 3
_SWEEPS = 20
_STAGES = 20
_HEAD_START = 0.1
_HEAD_START_SWEEPS = 300


class Diversifier:
    """The best population so far and the bound on it, over the vertices that are not forced."""

    def __init__(
        self,
        graph: NumberedGraph,
        k: int,
        start: Flags,
        fewest: int,
        budget: Budget,
        report: Callable[[int, int], None],
    ) -> None:
        self._free = ~graph.looped()
        self._graph = graph.induced(self._free)
        part = clique_partition(self._graph)
        for _ in range(_FORCING_ROUNDS):
            forced = forced_vertices(self._graph, part, k - np.count_nonzero(~self._free))
            if not forced.any() or budget.late():
                break
            self._free[np.flatnonzero(self._free)[forced]] = False
            self._graph = self._graph.induced(~forced)
            part = clique_partition(self._graph)
        n = len(self._graph)
        self._k = min(k - (len(graph) - n), n)
        self._fewest = max(fewest - (len(graph) - n), n - count_cliques(part))
        self._best = start[:, self._free]
        self._budget, self._report = budget, report
        self.diversity = diversity_of(start)
        self.upper_bound = diversity_bound(part, len(start), self._fewest, self._k)

    @property
    def population(self) -> Flags:
        population = np.ones((len(self._best), len(self._free)), dtype=bool)
        population[:, self._free] = self._best
        return population

    @property
    def proved(self) -> bool:
        return self.diversity == self.upper_bound

    def offer(self, population: Flags) -> None:
        """Keep a feasible population of the whole graph if it is the most diverse so far."""
        self._keep(population[:, self._free])

    def _keep(self, population: Flags) -> None:
        if (diversity := diversity_of(population)) > self.diversity:
            self._best, self.diversity = population, diversity

    def search(self, steps: Iterator[None], *, adopt: bool) -> None:
        """Take the steps of a local search beside CP-SAT, whose populations count if `adopt`."""
        budget, (mu, n) = self._budget, self._best.shape
        head_start = budget.evaluations + _HEAD_START_SWEEPS * mu * n
        self._take(steps, lambda: budget.spent(_HEAD_START) or budget.evaluations >= head_start)
        cliques = None if self.proved else covering_cliques(self._graph, budget)
        for build, rows, share in (count_model, 1, 0.4), (population_model, mu, 1):
            if cliques is not None and fits(cliques, n, rows, mu) and not self._over():
                model = build(cliques, self._fewest, self._k, self._best, self.upper_bound)
                for bound, values in findings(model, budget, share, steps):
                    self.upper_bound = int(min(self.upper_bound, bound))
                    if values is not None and adopt and build is population_model:
                        self._keep(values[: mu * n].reshape(mu, n) == 0)
                    self._report(self.diversity, self.upper_bound)
                    if self.proved:
                        break
            if budget.max_evaluations is not None:
                self._take(steps, budget.spent)
        self._take(steps, budget.spent)

    def _over(self) -> bool:
        return self.proved or self._budget.late()

    def _take(self, steps: Iterator[None], until: Callable[[], bool]) -> None:
        while not self.proved and not until():
            next(steps, None)
            self._report(self.diversity, self.upper_bound)

    def local_search(self, rng: np.random.Generator) -> Iterator[None]:
        """The elitist EA, and then ever longer rounds of annealing that each end with it."""
        mu, n = self._best.shape
        yield from self._climb(self._best, _SWEEPS * mu * n, rng)
        for round_ in count():
            evaluations = _SWEEPS * mu * n * 1.3**round_
            evolution = Evolution(self._graph, self._k, self._best, rng)
            hot, cheap = mu * rng.uniform(0.15, 0.6), mu * rng.uniform(0.5, 2)
            for temperature, price in zip(
                np.geomspace(hot, 0.3, _STAGES), np.geomspace(cheap, 4 * mu, _STAGES), strict=True
            ):
                for piece in self._budget.slices(evaluations // _STAGES):
                    evolution.advance(piece, temperature=temperature, price=price)
                    if evolution.diversity > self.diversity and evolution.feasible:
                        self._keep(evolution.population)
                    yield
            cooled = evolution.population
            oversized = cooled.sum(axis=1) > self._k
            cooled[oversized] = self._best[oversized]
            yield from self._climb(cooled, evaluations // 4, rng)
            yield

    def _climb(self, start: Flags, evaluations: float, rng: np.random.Generator) -> Iterator[None]:
        evolution = Evolution(self._graph, self._k, start, rng)
        for piece in self._budget.slices(evaluations):
            evolution.advance(piece)
            if evolution.diversity > self.diversity:
                self._keep(evolution.population)
            yield
