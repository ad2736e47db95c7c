"""The landscape of populations: its local optima and how hard they are to leave."""

from collections import Counter

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from edo_lib.errors import require_int
from edo_lib.paper.diversity import Population, PopulationLike, distance_matrix, total_hamming
from edo_lib.paper.multisets import all_multisets, pairwise_sums
from edo_lib.paper.optimum import MAX_MU, require_listable
from edo_lib.paper.problem import CoverProblem, require_hamming_covers


class Landscape:
    """Every population of μ feasible covers, as a row of cover numbers, with its diversity.

    With `exactly`, covers of fewer than k vertices are left out.
    """

    def __init__(self, problem: CoverProblem, mu: int, *, exactly: bool = False) -> None:
        problem = require_hamming_covers(problem, "The landscape")
        self.mu = require_int("mu", mu, 1, MAX_MU)
        problem.search.require_some()
        # The distances between covers take as much room as the populations of two.
        require_listable(problem.search.count(), max(self.mu, 2))
        self.covers = [x for x in problem.covers() if len(x) == problem.k or not exactly]
        self.distances = distance_matrix(self.covers)
        self.rows = all_multisets(len(self.covers), self.mu)
        self.diversity = pairwise_sums(self.rows, self.distances)
        self.optimum = int(self.diversity.max())

    def population(self, row: NDArray[np.int32]) -> Population:
        return tuple(self.covers[i] for i in row)

    def populations(self) -> list[Population]:
        return [self.population(row) for row in self.rows]

    def local_optima(self) -> list[Population]:
        rows = self.rows[self.diversity < self.optimum]
        # Replacing x by y changes D by pull(y) − H(x, y) − pull(x), where pull is the summed
        # distance to the population. Each candidate y weeds out most of the rows that are left.
        own_pull = np.zeros(rows.shape, dtype=np.int32)
        for column in rows.T:
            own_pull += self.distances[rows, column[:, None]]
        for newcomer, distances in enumerate(self.distances):
            to_members = distances[rows]
            change = to_members.sum(axis=1, keepdims=True) - to_members - own_pull
            resists = ((change < 0) | (rows == newcomer)).all(axis=1)
            rows, own_pull = rows[resists], own_pull[resists]
        return sorted(map(self.population, rows), key=total_hamming, reverse=True)

    def best_by_replacements(self, population: Population) -> dict[int, int]:
        """The greatest D among populations that differ from this one in exactly r individuals."""
        replaced = np.full(len(self.rows), self.mu)
        for cover, copies in Counter(population).items():
            replaced -= np.minimum((self.rows == self.covers.index(cover)).sum(axis=1), copies)
        return {int(r): int(self.diversity[replaced == r].max()) for r in np.unique(replaced)}

    def escape_radius(self, population: Population) -> int | None:
        best = self.best_by_replacements(population)
        return min((r for r in best if best[r] > best[0]), default=None)

    def as_graph(self) -> nx.Graph:
        """Sorted rows of cover numbers, joined when one replacement turns one into the other."""
        graph = nx.Graph()
        for row, diversity in zip(self.rows.tolist(), self.diversity.tolist(), strict=True):
            graph.add_node(tuple(row), diversity=diversity)
            for place, old in enumerate(row):
                for new in range(old):
                    graph.add_edge(
                        tuple(row), tuple(sorted([*row[:place], new, *row[place + 1 :]]))
                    )
        return graph


def local_optima(problem: CoverProblem, mu: int) -> list[Population]:
    """The strict local optima, most diverse first.

    These are the populations that are not optimal, and in which every replacement of one
    individual by a different feasible cover lowers the diversity. All populations are visited.

    >>> from edo_lib import paper_trap
    >>> problem, _ = paper_trap()
    >>> [[sorted(cover) for cover in trap] for trap in local_optima(problem, mu=2)]
    [[[1, 2, 7, 8], [2, 4, 5, 6]]]
    """
    return Landscape(problem, mu).local_optima()


def escape_radius(problem: CoverProblem, population: PopulationLike) -> int | None:
    """The fewest individuals to replace at once for a larger diversity; None at an optimum.

    >>> from edo_lib import paper_trap
    >>> escape_radius(*paper_trap(mu=4))
    2
    """
    covers = require_hamming_covers(problem, "escape_radius").as_population(population)
    problem.require_feasible(covers, "escape_radius")
    return Landscape(problem, len(covers)).escape_radius(covers)
