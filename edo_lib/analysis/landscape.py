"""The landscape of populations: its local optima and how hard they are to leave."""

from collections import Counter

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from edo_lib.errors import require_int
from edo_lib.paper.diversity import Population, PopulationLike, distance_matrix, total_hamming
from edo_lib.paper.multisets import Rows, all_multisets, pairwise_sums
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
        self._better_than: dict[int, Rows] = {}

    def population(self, row: Rows) -> Population:
        return tuple(self.covers[i] for i in row)

    def populations(self) -> list[Population]:
        return [self.population(row) for row in self.rows]

    def _pull(self, rows: Rows) -> NDArray[np.int64]:
        """[row, cover]: the cover's summed distance to the row's members."""
        pull = np.zeros((len(rows), len(self.covers)), dtype=np.int64)
        for column in rows.T:
            pull += self.distances[column]
        return pull

    def local_optima(self) -> list[Population]:
        # A trap's last cover is the single farthest from the others, so it is enough to try each
        # population of μ − 1 with its farthest cover. A lone individual is always optimal.
        if self.mu == 1:
            return []
        others = all_multisets(len(self.covers), self.mu - 1)
        farthest = self._pull(others).argmax(axis=1)
        rows = np.column_stack([others, farthest.astype(np.int32)])[farthest >= others[:, -1]]
        rows = rows[pairwise_sums(rows, self.distances) < self.optimum]
        for place in range(self.mu):
            pull = self._pull(np.delete(rows, place, axis=1))
            own = np.take_along_axis(pull, rows[:, [place]], axis=1)
            rows = rows[(pull >= own).sum(axis=1) == 1]
        return sorted(map(self.population, rows), key=total_hamming, reverse=True)

    def _replacements(self, population: Population, rows: Rows) -> NDArray[np.int64]:
        """How many individuals must be replaced to turn the population into each row."""
        replaced = np.full(len(rows), self.mu)
        for cover, copies in Counter(population).items():
            replaced -= np.minimum((rows == self.covers.index(cover)).sum(axis=1), copies)
        return replaced

    def best_by_replacements(self, population: Population) -> dict[int, int]:
        """The greatest D among populations that differ from this one in exactly r individuals."""
        replaced = self._replacements(population, self.rows)
        return {int(r): int(self.diversity[replaced == r].max()) for r in np.unique(replaced)}

    def escape_radius(self, population: Population) -> int | None:
        diversity = total_hamming(population)
        if diversity not in self._better_than:
            self._better_than[diversity] = self.rows[self.diversity > diversity]
        better = self._better_than[diversity]
        return int(self._replacements(population, better).min()) if len(better) else None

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
