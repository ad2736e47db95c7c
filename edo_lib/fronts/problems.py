"""The problems that a user builds, and the listing of their feasible sets."""

from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import combinations, islice
from typing import Any

import networkx as nx

from edo_lib.errors import InputError, TooLargeError, advising, require_int, require_number
from edo_lib.fronts.attributes import plain_individual
from edo_lib.fronts.bit_lists import listed_sets
from edo_lib.fronts.labels import repeatable, sort_key
from edo_lib.fronts.shortcuts import ProblemShortcuts, inherits
from edo_lib.paper.diversity import Diversity, Individual, Population, Vertex, total_hamming
from edo_lib.paper.problem import DiversityProblem, VertexCoverProblem
from edo_lib.search.covers import CoverSearch

MAX_MU = 1_000
MAX_POSITIONS = 20
MAX_FEASIBLE_SETS = 200_000


class Problem(DiversityProblem):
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

    Notes
    -----
    A subclass may define `is_feasible`, `fitness` or `diversity` as a method.

    Examples
    --------
    >>> from edo_lib import Problem
    >>> onemax = Problem(range(8), fitness=len, threshold=6)
    >>> onemax.is_feasible({0, 1, 2, 3, 4, 5}), onemax.is_feasible({0})
    (True, False)
    """

    def __init__(
        self,
        positions: Iterable[Vertex],
        *,
        fitness: Callable[[Individual], float],
        threshold: float,
        diversity: Diversity = total_hamming,
    ) -> None:
        self._given: dict[str, Callable[[Any], float]]
        self._given = {"fitness": fitness, "diversity": diversity}
        for name, function in self._given.items():
            if not callable(function):
                raise InputError(f"{name} must be a function, not {function!r}.")
        require_number("threshold", threshold)
        self.positions = tuple(dict.fromkeys(repeatable(positions)))
        self.index = {v: i for i, v in enumerate(self.positions)}
        self.threshold = threshold
        for name, function in self._given.items():
            # An attribute would hide a subclass's method.
            if inherits(self, name):
                setattr(self, name, function)

    def fitness(self, individual: Individual) -> float:
        return self._given["fitness"](individual)

    def diversity(self, population: Population) -> float:
        return self._given["diversity"](population)

    def built_in_rule(self) -> tuple[object, float] | None:
        """The fitness and the threshold that the library gives this kind of problem."""
        return None

    def feasible_sets(self) -> list[Individual]:
        """Every feasible individual, smallest first.

        >>> from edo_lib import Problem
        >>> Problem("ab", fitness=len, threshold=2).feasible_sets() == [{"a", "b"}]
        True
        """
        return self._list_feasible()

    def _list_feasible(self) -> list[Individual]:
        n = len(self.positions)
        if n > MAX_POSITIONS:
            raise TooLargeError(
                f"Finding the feasible sets means trying all 2^{n:,} sets of positions, past the "
                f"limit of 2^{MAX_POSITIONS}.",
                "Use fewer positions, or list the feasible sets in a ListedProblem.",
            )
        every = (frozenset(x) for size in range(n + 1) for x in combinations(self.positions, size))
        found = list(islice(filter(self.is_feasible, every), MAX_FEASIBLE_SETS + 1))
        if len(found) > MAX_FEASIBLE_SETS:
            raise TooLargeError(
                f"The problem has more than the limit of {MAX_FEASIBLE_SETS:,} feasible sets.",
                "Use fewer positions or a higher threshold.",
            )
        return found

    def as_population(self, individuals: Iterable[Iterable[Vertex]]) -> Population:
        """Freeze a non-empty sequence of sets of labels."""
        if not isinstance(individuals, Iterable):
            raise InputError(f"A population must be a sequence of sets, not {individuals!r}.")
        population = tuple(plain_individual(self, x) for x in repeatable(individuals))
        if not population:
            raise InputError("A population needs at least one individual.")
        return population

    def require_feasible(self, population: Population, needed_by: str) -> None:
        """Raise `InputError`, with the reason, unless every individual is feasible."""
        for number, x in enumerate(population, start=1):
            if not self.is_feasible(x):
                by_fitness = ProblemShortcuts(self).feasible_by_fitness
                reason = self._why_infeasible(x) if by_fitness else "fails is_feasible"
                raise InputError(
                    f"{needed_by} needs feasible individuals, but number {number} {reason}."
                )

    def _why_infeasible(self, x: Individual) -> str:
        return f"has fitness {self.fitness(x)}, below the threshold {self.threshold}"


class ListedProblem(Problem):
    """A `Problem` in which just the listed sets are feasible.

    Its positions are the labels that occur in them. Every other set is equally unfit. Order
    means nothing, so give a tour as the set of its edges.

    >>> from edo_lib import ListedProblem
    >>> problem = ListedProblem([{"a", "b"}, {"b", "c"}])
    >>> problem.positions, problem.is_feasible({"a", "c"})
    (('a', 'b', 'c'), False)
    """

    def __init__(
        self, feasible_sets: Iterable[Iterable[Vertex]], diversity: Diversity = total_hamming
    ) -> None:
        if not isinstance(feasible_sets, Iterable):
            raise InputError(f"feasible_sets must be a sequence of sets, not {feasible_sets!r}.")
        self._listed = dict.fromkeys(listed_sets(feasible_sets))
        if not self._listed:
            raise InputError("feasible_sets is empty. List at least one set.")
        positions = sorted(frozenset().union(*self._listed), key=sort_key)
        super().__init__(positions, fitness=self._list_fitness, threshold=1, diversity=diversity)

    def _list_fitness(self, x: Individual) -> int:
        return 1 if frozenset(x) in self._listed else 0

    def built_in_rule(self) -> tuple[object, float]:
        return self._list_fitness, 1

    def _list_feasible(self) -> list[Individual]:
        if ProblemShortcuts(self).built_in_feasibility:
            return sorted(self._listed, key=order_key(self))
        return super()._list_feasible()

    def _why_infeasible(self, x: Individual) -> str:
        return "is not among the listed sets"


class CoverProblem(Problem, VertexCoverProblem):
    """Find diverse vertex covers of at most `k` vertices.

    A cover x has fitness −|x| and the threshold is −k. Any other set is worse than every cover,
    and worse still for each edge that it misses. The attributes `graph` and `k` are as given.
    Assigning to `k` moves the threshold with it; another graph needs another problem.

    Parameters
    ----------
    graph
        Any networkx graph. Direction and repeated edges are ignored, and a self-loop forces its
        vertex into every cover. The problem reads the graph once: later edits do not reach it.
    k
        The largest feasible size, from 0 to the number of vertices.
    diversity
        A function of a population, to be maximised.

    Examples
    --------
    >>> import networkx as nx
    >>> from edo_lib import CoverProblem
    >>> problem = CoverProblem(nx.path_graph(3), k=2)
    >>> [sorted(cover) for cover in problem.covers()]
    [[1], [0, 1], [0, 2], [1, 2]]
    """

    def __init__(self, graph: nx.Graph, k: int, *, diversity: Diversity = total_hamming) -> None:
        if not isinstance(graph, nx.Graph):
            raise InputError(
                f"graph must be a networkx graph, not {type(graph).__name__}. "
                "To load a file, use read_graph."
            )
        self.graph = graph
        self.k = _require_k(k, len(graph))
        super().__init__(graph, fitness=self.cover_fitness, threshold=-self.k, diversity=diversity)
        simple = graph.to_undirected(as_view=True) if graph.is_directed() else graph
        self.neighbours = {v: tuple(self.in_order(adjacent)) for v, adjacent in simple.adjacency()}
        # Kept apart, so that the exact tools never visit the isolated vertices.
        self.linked = {v: near for v, near in self.neighbours.items() if near}
        self.edge_count = self.edges_touching(self.linked)

    def __setattr__(self, name: str, value: Any) -> None:
        """What was derived from `k` and `graph` must not fall out of step with them."""
        is_built = name in ("k", "graph") and hasattr(self, "edge_count")
        if is_built and name == "k" and value != self.k:
            value = _require_k(value, len(self.positions))
            self.threshold = -value
            vars(self).pop("search", None)
        if is_built and name == "graph" and not self._has_read(value):
            raise InputError("A problem reads its graph once. Make a new CoverProblem(graph, k).")
        super().__setattr__(name, value)

    def _has_read(self, graph: nx.Graph) -> bool:
        return CoverProblem(graph, 0).neighbours == self.neighbours

    def __repr__(self) -> str:
        return f"<CoverProblem: n={len(self.positions)}, edges={self.edge_count}, k={self.k}>"

    def covers(self) -> list[Individual]:
        """Every feasible cover, smallest first, found by branching on vertices."""
        return self._list_feasible()

    def built_in_rule(self) -> tuple[object, float]:
        return self.cover_fitness, -self.k

    def _list_feasible(self) -> list[Individual]:
        if ProblemShortcuts(self).built_in_feasibility:
            with advising(remedy_for_size(self)):
                return self.search.all_covers()
        return super()._list_feasible()

    @cached_property
    def search(self) -> CoverSearch:
        with advising(remedy_for_size(self)):
            return CoverSearch(self.linked, self.index, self.k)

    def _why_infeasible(self, x: Individual) -> str:
        for v, adjacent in self.neighbours.items():
            for u in adjacent:
                if v not in x and u not in x:
                    return f"is no cover: it misses the edge between {v!r} and {u!r}"
        return f"has {len(x):,} vertices, more than k = {self.k:,}"


def _require_k(k: object, n: int) -> int:
    size = require_int("k", k, 0)
    if size > n:
        raise InputError(f"k = {size:,} is more than the graph's {n:,} vertices. Choose k ≤ {n:,}.")
    return size


def require_cover_problem(problem: object, needed_by: str) -> CoverProblem:
    if not isinstance(problem, CoverProblem):
        raise InputError(f"{needed_by} needs a CoverProblem, not {type(problem).__name__}.")
    return problem


def remedy_for_size(problem: Problem) -> str:
    if ProblemShortcuts(problem).papers_problem is None:
        return "Use a smaller instance."
    return "Use a smaller instance; most_diverse finds diverse covers of a large one."


def order_key(problem: Problem) -> Callable[[Individual], tuple[int, list[int]]]:
    """The order in which individuals are listed: by size, and then by their positions."""
    return lambda x: (len(x), sorted(map(problem.index.__getitem__, x)))


def require_problem(problem: object) -> Problem:
    if not isinstance(problem, Problem):
        raise InputError(
            f"problem must be a CoverProblem or a Problem, not {type(problem).__name__}."
        )
    return problem


def require_papers_problem(problem: object, needed_by: str) -> CoverProblem:
    """The paper's main case: k-vertex cover under the total Hamming distance."""
    papers_problem = ProblemShortcuts(require_cover_problem(problem, needed_by)).papers_problem
    if papers_problem is None:
        raise InputError(
            f"{needed_by} supports only the total Hamming distance and the covers of at most k "
            "vertices, and this problem has a measure or a feasibility rule of its own. "
            "Use optimum on a small instance, or run."
        )
    return papers_problem


def all_feasible(problem: Problem) -> list[Individual]:
    """The feasible sets, at least one. A subclass's own list must agree with `is_feasible`."""
    known = ProblemShortcuts(problem)
    if known.plain_covers is not None:
        known.plain_covers.search.require_some()
    if known.users_listing is None:
        listed = problem.feasible_sets()
    else:
        listed = list(dict.fromkeys(map(problem.as_individual, known.users_listing())))
        _require_agreement(known, listed)
    if not listed:
        raise InputError("The problem has no feasible individual. Lower its threshold.")
    return listed


def _require_agreement(known: ProblemShortcuts, listed: list[Individual]) -> None:
    problem = known.problem
    try:
        agrees = set(listed) == set(problem._list_feasible())
    except TooLargeError:
        agrees = known.plain_covers is None and all(map(problem.is_feasible, listed))
    if not agrees:
        raise InputError(
            f"{type(problem).__name__} lists other sets than its is_feasible accepts. "
            "Override is_feasible to change which sets are feasible."
        )
