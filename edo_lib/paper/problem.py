"""Diversity optimisation in general, and on k-vertex cover."""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

import networkx as nx

from edo_lib.errors import InputError, require_int, require_number
from edo_lib.paper.covers import CoverSearch
from edo_lib.paper.diversity import Diversity, Individual, Population, Vertex, total_hamming


class Problem:
    """Find μ individuals, each with fitness at least `threshold`, of the greatest diversity.

    Parameters
    ----------
    positions
        The positions of the bit string. An individual is the frozenset of those that hold a one.
    fitness
        A function of an individual, to be maximised up to the threshold.
    threshold
        The paper's B: an individual is feasible when its fitness is at least this.
    diversity
        A function of a population, to be maximised.

    Examples
    --------
    >>> onemax = Problem(range(8), fitness=len, threshold=6)
    >>> onemax.is_feasible({0, 1, 2, 3, 4, 5}), onemax.is_feasible({0})
    (True, False)
    """

    _unknown_label = "is not a position of the problem"

    def __init__(
        self,
        positions: Iterable[Vertex],
        *,
        fitness: Callable[[Individual], float],
        threshold: float,
        diversity: Diversity = total_hamming,
    ) -> None:
        for name, function in ("fitness", fitness), ("diversity", diversity):
            if not callable(function):
                raise InputError(f"{name} must be a function, not {function!r}.")
        require_number("threshold", threshold)
        self.positions = tuple(dict.fromkeys(positions))
        self.index = {v: i for i, v in enumerate(self.positions)}
        self.fitness = fitness
        self.threshold = threshold
        self.diversity = diversity

    def is_feasible(self, individual: Iterable[Vertex]) -> bool:
        """Whether the individual's fitness reaches the threshold."""
        return self.fitness(self.as_individual(individual)) >= self.threshold

    def in_order(self, individual: Iterable[Vertex]) -> list[Any]:
        """The labels in the order of `positions`; a set's own order varies between processes."""
        return sorted(individual, key=self.index.__getitem__)

    def as_individual(self, labels: Iterable[Vertex]) -> Individual:
        """Freeze a set of labels, refusing any that the problem does not have."""
        try:
            if isinstance(labels, str):
                raise TypeError
            individual = frozenset(labels)
        except TypeError:
            raise InputError(f"An individual must be a set of labels, not {labels!r}.") from None
        if unknown := [v for v in individual if v not in self.index]:
            raise InputError(
                f"The label {min(unknown, key=repr)!r} {self._unknown_label}, "
                f"whose labels begin {list(self.positions[:5])}."
            )
        return individual

    def as_population(self, individuals: Iterable[Iterable[Vertex]]) -> Population:
        """Freeze a non-empty sequence of sets of labels."""
        if not isinstance(individuals, Iterable):
            raise InputError(f"A population must be a sequence of sets, not {individuals!r}.")
        population = tuple(self.as_individual(x) for x in individuals)
        if not population:
            raise InputError("A population needs at least one individual.")
        return population

    def require_feasible(self, population: Population, needed_by: str) -> None:
        """Raise `InputError`, with the reason, unless every individual is feasible."""
        for number, x in enumerate(population, start=1):
            if self.fitness(x) < self.threshold:
                raise InputError(
                    f"{needed_by} needs feasible individuals, "
                    f"but number {number} {self._why_infeasible(x)}."
                )

    def _why_infeasible(self, x: Individual) -> str:
        return f"has fitness {self.fitness(x)}, below the threshold {self.threshold}"


class CoverProblem(Problem):
    """Find diverse vertex covers of at most `k` vertices.

    A cover x has fitness −|x| and the threshold is −k. Any other set is worse than every cover,
    and worse still for each edge that it misses. The attributes `graph` and `k` are as given.

    Parameters
    ----------
    graph
        Any networkx graph. Direction and repeated edges are ignored, and a self-loop forces its
        vertex into every cover. The problem reads the graph once: later edits do not reach it.
    k
        The largest feasible size, from 0 to the number of vertices.
    diversity
        A function of a population. The exact tools need the default.

    Examples
    --------
    >>> problem = CoverProblem(nx.path_graph(3), k=2)
    >>> [sorted(cover) for cover in problem.covers()]
    [[1], [0, 1], [0, 2], [1, 2]]
    """

    _unknown_label = "is not a vertex of the graph"

    def __init__(self, graph: nx.Graph, k: int, *, diversity: Diversity = total_hamming) -> None:
        if not isinstance(graph, nx.Graph):
            raise InputError(
                f"graph must be a networkx graph, not {type(graph).__name__}. "
                "To load a file, use read_graph."
            )
        self.graph = graph
        self.k = require_int("k", k, 0)
        if self.k > len(graph):
            raise InputError(
                f"k = {self.k:,} is more than the graph's {len(graph):,} vertices. "
                f"Choose k ≤ {len(graph):,}."
            )
        super().__init__(graph, fitness=self._cover_fitness, threshold=-self.k, diversity=diversity)
        simple = graph.to_undirected(as_view=True) if graph.is_directed() else graph
        self.neighbours: dict[Vertex, tuple[Vertex, ...]] = {
            v: tuple(self.in_order(adjacent)) for v, adjacent in simple.adjacency()
        }
        self._edge_count = self._edges_touching(self.neighbours)

    def __repr__(self) -> str:
        return f"<CoverProblem: n={len(self.positions)}, edges={self._edge_count}, k={self.k}>"

    def covers(self) -> list[Individual]:
        """Every feasible cover, smallest first, found by branching on vertices."""
        return self.search.all_covers()

    @cached_property
    def search(self) -> CoverSearch:
        return CoverSearch(self.neighbours, self.index, self.k)

    def _edges_touching(self, x: Individual | dict[Vertex, Any]) -> int:
        # An edge inside x is met from both ends; every other one, and a loop, from one.
        halves = sum(1 if u in x and u != v else 2 for v in x for u in self.neighbours[v])
        return halves // 2

    def _cover_fitness(self, x: Individual) -> int:
        missed = self._edge_count - self._edges_touching(x)
        return -len(self.positions) - missed if missed else -len(x)

    def _why_infeasible(self, x: Individual) -> str:
        for v, adjacent in self.neighbours.items():
            for u in adjacent:
                if v not in x and u not in x:
                    return f"is no cover: it misses the edge between {v!r} and {u!r}"
        return f"has {len(x):,} vertices, more than k = {self.k:,}"


def require_cover_problem(problem: object, needed_by: str) -> CoverProblem:
    if not isinstance(problem, CoverProblem):
        raise InputError(f"{needed_by} needs a CoverProblem, not {type(problem).__name__}.")
    return problem


def require_hamming_covers(problem: object, needed_by: str) -> CoverProblem:
    """The paper's main case: k-vertex cover under the total Hamming distance."""
    cover_problem = require_cover_problem(problem, needed_by)
    if cover_problem.diversity is not total_hamming:
        raise InputError(
            f"{needed_by} supports only the total Hamming distance. "
            "For another measure use run or sample_runtimes."
        )
    return cover_problem
