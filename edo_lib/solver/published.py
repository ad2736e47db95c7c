"""One of the paper's algorithms, taken an offspring at a time so that a clock can stop it."""

from collections.abc import Iterator
from functools import lru_cache
from math import comb
from random import Random

import networkx as nx

from edo_lib.errors import InputError
from edo_lib.paper.algorithms import Algorithm, OneMuPlusOneMu
from edo_lib.paper.diversity import Population, total_hamming
from edo_lib.paper.problem import CoverProblem

_MAX_SELECTION_WORK = 20_000_000


def require_prompt(algorithm: Algorithm, mu: int, n: int) -> None:
    """Refuse an algorithm whose exact selection, which cannot pause, could take seconds."""
    if isinstance(algorithm, OneMuPlusOneMu):
        return
    pool = mu + max(algorithm.brood_sizes(mu))
    # Selection measures each individual, up to 40 times over, and then compares the subsets.
    if pool * (n * min(mu + 1, 40) + 4 * comb(pool, mu)) > _MAX_SELECTION_WORK:
        raise InputError(
            f"With μ = {mu:,} and {n:,} vertices, one selection of the {algorithm} could overrun "
            "the time limit. Lower μ or λ, or use --algorithm 1mu+1mu or the default method."
        )


class PublishedRun:
    """Makes the same random choices as `run` with the same seed."""

    def __init__(
        self, algorithm: Algorithm, graph: nx.Graph, k: int, start: Population, seed: int
    ) -> None:
        self._algorithm, self._graph, self._k, self._rng = algorithm, graph, k, Random(seed)
        self.population, self.diversity = start, total_hamming(start)
        self.evaluations = self.feasible_offspring = 0

    def steps(self) -> Iterator[None]:
        """Pause after each offspring and each selection, and never end."""
        algorithm, problem, rng = self._algorithm, CoverProblem(self._graph, self._k), self._rng
        mu = len(self.population)
        sizes, weights = zip(*algorithm.brood_sizes(mu).items(), strict=True)
        # Selection cannot pause, so it should find every fitness already computed.
        remembering = lru_cache(maxsize=2 * (mu + max(sizes)))(problem.fitness)
        problem.fitness = remembering  # type: ignore[method-assign]
        yield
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
