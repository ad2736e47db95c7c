"""One of the paper's algorithms, taken an offspring at a time so that a clock can stop it."""

from collections.abc import Iterator
from functools import lru_cache
from random import Random

import networkx as nx

from edo_lib.paper.algorithms import Algorithm
from edo_lib.paper.diversity import Population, total_hamming
from edo_lib.paper.problem import CoverProblem


class PublishedRun:
    """Makes the same random choices as `run` with the same seed."""

    def __init__(
        self, algorithm: Algorithm, graph: nx.Graph, k: int, start: Population, seed: int
    ) -> None:
        self._algorithm, self._rng = algorithm, Random(seed)
        self.problem = CoverProblem(graph, k)
        self.population, self.diversity = start, total_hamming(start)
        self.evaluations = self.feasible_offspring = 0

    def steps(self) -> Iterator[None]:
        """Pause after each offspring and each selection, and never end."""
        algorithm, problem, rng = self._algorithm, self.problem, self._rng
        mu = len(self.population)
        sizes, weights = zip(*algorithm.brood_sizes(mu).items(), strict=True)
        # Selection cannot pause, so it should find every fitness already computed.
        problem.fitness = lru_cache(maxsize=2 * (mu + max(sizes)))(problem.fitness)
        while True:
            parents, offspring = self.population, []
            for _ in range(rng.choices(sizes, weights)[0] if len(sizes) > 1 else sizes[0]):
                offspring.append(algorithm.breed(problem, parents, rng))
                self.evaluations += 1
                self.feasible_offspring += problem.fitness(offspring[-1]) >= problem.threshold
                yield
            self.population = algorithm.select(problem, parents, tuple(offspring), rng)
            if self.population != parents:
                self.diversity = total_hamming(self.population)
            yield
