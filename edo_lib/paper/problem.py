"""Diversity optimisation in general, and on k-vertex cover."""

from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import combinations, islice
from typing import Any, TypeGuard

import networkx as nx

from edo_lib.errors import InputError, TooLargeError, require_int, require_number
from edo_lib.paper.covers import CoverSearch
from edo_lib.paper.diversity import Diversity, Individual, Population, Vertex, total_hamming
from edo_lib.paper.labels import repeatable, sort_key
from edo_lib.paper.overrides import inherits, overridden

MAX_POSITIONS = 20
MAX_FEASIBLE_SETS = 200_000
LIST_THEM = "List the feasible sets in a ListedProblem, or give run or sample_runtimes a target."


def _as_set(labels: Iterable[Vertex]) -> Individual:
    try:
        if isinstance(labels, str):
            raise TypeError
        return frozenset(labels)
    except TypeError:
        raise InputError(f"An individual must be a set of labels, not {labels!r}.") from None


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

    Notes
    -----
    A subclass may define `is_feasible`, `fitness` or `diversity` as a method.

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
        self.positions = tuple(dict.fromkeys(repeatable(positions)))
        self.index = {v: i for i, v in enumerate(self.positions)}
        self.threshold = threshold
        self._given: dict[str, Callable[[Any], float]]
        self._given = {"fitness": fitness, "diversity": diversity}
        for name, function in self._given.items():
            # An attribute would hide a subclass's method.
            if inherits(self, Problem, name):
                setattr(self, name, function)

    def fitness(self, individual: Individual) -> float:
        return self._given["fitness"](individual)

    def diversity(self, population: Population) -> float:
        return self._given["diversity"](population)

    def is_feasible(self, individual: Iterable[Vertex]) -> bool:
        """Whether the individual's fitness reaches the threshold."""
        return self.fitness(self.as_individual(individual)) >= self.threshold

    def feasible_sets(self) -> list[Individual]:
        """Every feasible individual, smallest first.

        >>> Problem("ab", fitness=len, threshold=2).feasible_sets() == [{"a", "b"}]
        True
        """
        return self._list_feasible()

    def _list_feasible(self) -> list[Individual]:
        if (n := len(self.positions)) > MAX_POSITIONS:
            raise TooLargeError(
                f"Finding the feasible sets means trying all 2^{n:,} sets of positions, past the "
                f"limit of 2^{MAX_POSITIONS}.",
                LIST_THEM,
            )
        every = (frozenset(x) for size in range(n + 1) for x in combinations(self.positions, size))
        found = list(islice(filter(self.is_feasible, every), MAX_FEASIBLE_SETS + 1))
        if len(found) > MAX_FEASIBLE_SETS:
            raise TooLargeError(
                f"The problem has more than the limit of {MAX_FEASIBLE_SETS:,} feasible sets.",
                "Give run or sample_runtimes a target of your own.",
            )
        return found

    def in_order(self, individual: Iterable[Vertex]) -> list[Any]:
        """The labels in the order of `positions`; a set's own order varies between processes."""
        return sorted(individual, key=self.index.__getitem__)

    def as_individual(self, labels: Iterable[Vertex]) -> Individual:
        """Freeze a set of labels, refusing any that the problem does not have."""
        individual = _as_set(labels)
        if not self.index.keys() >= individual:
            unknown = [v for v in individual if v not in self.index]
            raise InputError(
                f"The label {min(unknown, key=repr)!r} {self._unknown_label}, "
                f"whose labels begin {list(self.positions[:5])}."
            )
        return individual

    def as_population(self, individuals: Iterable[Iterable[Vertex]]) -> Population:
        """Freeze a non-empty sequence of sets of labels."""
        if not isinstance(individuals, Iterable):
            raise InputError(f"A population must be a sequence of sets, not {individuals!r}.")
        population = tuple(self.as_individual(x) for x in repeatable(individuals))
        if not population:
            raise InputError("A population needs at least one individual.")
        return population

    def require_feasible(self, population: Population, needed_by: str) -> None:
        """Raise `InputError`, with the reason, unless every individual is feasible."""
        for number, x in enumerate(population, start=1):
            if not self.is_feasible(x):
                by_fitness = inherits(self, Problem, "is_feasible")
                reason = self._why_infeasible(x) if by_fitness else "fails is_feasible"
                raise InputError(
                    f"{needed_by} needs feasible individuals, but number {number} {reason}."
                )

    def _why_infeasible(self, x: Individual) -> str:
        return f"has fitness {self.fitness(x)}, below the threshold {self.threshold}"


class ListedProblem(Problem):
    """A `Problem` in which just the listed sets are feasible.

    Its positions are the labels that occur in them. Every other set is equally unfit.

    >>> problem = ListedProblem([{"a", "b"}, {"b", "c"}])
    >>> problem.positions, problem.is_feasible({"a", "c"})
    (('a', 'b', 'c'), False)
    """

    def __init__(
        self, feasible_sets: Iterable[Iterable[Vertex]], diversity: Diversity = total_hamming
    ) -> None:
        if not isinstance(feasible_sets, Iterable):
            raise InputError(f"feasible_sets must be a sequence of sets, not {feasible_sets!r}.")
        self._listed = dict.fromkeys(map(_as_set, feasible_sets))
        if not self._listed:
            raise InputError("feasible_sets is empty. List at least one set.")
        positions = sorted(frozenset().union(*self._listed), key=sort_key)
        super().__init__(positions, fitness=self._own_fitness, threshold=1, diversity=diversity)

    def _own_fitness(self, x: Individual) -> int:
        return int(frozenset(x) in self._listed)

    def _list_feasible(self) -> list[Individual]:
        if _changes(self, ListedProblem, threshold=1):
            return super()._list_feasible()
        return sorted(self._listed, key=order_key(self))

    def _why_infeasible(self, x: Individual) -> str:
        return "is not among the listed sets"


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
        A function of a population, to be maximised.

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
        super().__init__(graph, fitness=self._own_fitness, threshold=-self.k, diversity=diversity)
        simple = graph.to_undirected(as_view=True) if graph.is_directed() else graph
        self.neighbours: dict[Vertex, tuple[Vertex, ...]] = {
            v: tuple(self.in_order(adjacent)) for v, adjacent in simple.adjacency()
        }
        # Kept apart, so that the exact tools never visit the isolated vertices.
        self.linked = {v: near for v, near in self.neighbours.items() if near}
        self._edge_count = self._edges_touching(self.linked)

    def __repr__(self) -> str:
        return f"<CoverProblem: n={len(self.positions)}, edges={self._edge_count}, k={self.k}>"

    def covers(self) -> list[Individual]:
        """Every feasible cover, smallest first, found by branching on vertices."""
        return self._list_feasible()

    def _list_feasible(self) -> list[Individual]:
        return self.search.all_covers() if has_plain_covers(self) else super()._list_feasible()

    @cached_property
    def search(self) -> CoverSearch:
        return CoverSearch(self.linked, self.index, self.k)

    def _edges_touching(self, x: Individual | dict[Vertex, Any]) -> int:
        # An edge inside x is met from both ends; every other one, and a loop, from one.
        halves = sum(1 if u in x and u != v else 2 for v in x for u in self.neighbours[v])
        return halves // 2

    def _own_fitness(self, x: Individual) -> int:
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


def order_key(problem: Problem) -> Callable[[Individual], tuple[int, list[int]]]:
    """The order in which individuals are listed: by size, and then by their positions."""
    return lambda x: (len(x), sorted(map(problem.index.__getitem__, x)))


def require_problem(problem: object) -> Problem:
    if not isinstance(problem, Problem):
        raise InputError(
            f"problem must be a CoverProblem or a Problem, not {type(problem).__name__}."
        )
    return problem


def _changes(problem: CoverProblem | ListedProblem, base: type, threshold: int) -> set[str]:
    """What a subclass, or an assignment, has changed that may bear on which sets are feasible."""
    changes = overridden(problem, base) - {"fitness", "diversity", "covers", "feasible_sets"}
    if problem.fitness != problem._own_fitness:
        changes.add("fitness")
    return changes if problem.threshold == threshold else changes | {"threshold"}


def has_plain_covers(problem: Problem) -> TypeGuard[CoverProblem]:
    """Whether the feasible sets are provably the covers of at most k vertices."""
    return isinstance(problem, CoverProblem) and not _changes(problem, CoverProblem, -problem.k)


def lists_its_own(problem: Problem) -> bool:
    """Whether a subclass says for itself which the feasible sets are."""
    own_covers = isinstance(problem, CoverProblem) and not inherits(problem, CoverProblem, "covers")
    return own_covers or not inherits(problem, Problem, "feasible_sets")


def is_papers_problem(problem: Problem) -> TypeGuard[CoverProblem]:
    """Whether this is provably k-vertex cover under the total Hamming distance."""
    plain = has_plain_covers(problem) and not lists_its_own(problem)
    return plain and problem.diversity is total_hamming


def all_feasible(problem: Problem) -> list[Individual]:
    """The feasible sets, at least one. A subclass's own list must agree with `is_feasible`."""
    if has_plain_covers(problem):
        problem.search.require_some()
    if isinstance(problem, CoverProblem) and inherits(problem, Problem, "feasible_sets"):
        listed = problem.covers()
    else:
        listed = problem.feasible_sets()
    if lists_its_own(problem):
        listed = list(dict.fromkeys(map(problem.as_individual, listed)))
        try:
            agrees = set(listed) == set(problem._list_feasible())
        except TooLargeError:
            agrees = not has_plain_covers(problem) and all(map(problem.is_feasible, listed))
        if not agrees:
            raise InputError(
                f"{type(problem).__name__} lists other sets than its is_feasible accepts. "
                "Override is_feasible to change which sets are feasible."
            )
    if not listed:
        raise InputError("The problem has no feasible individual. Lower its threshold.")
    return listed


def require_hamming_covers(problem: object, needed_by: str) -> CoverProblem:
    """The paper's main case: k-vertex cover under the total Hamming distance."""
    if not is_papers_problem(cover_problem := require_cover_problem(problem, needed_by)):
        raise InputError(
            f"{needed_by} supports only the total Hamming distance and the covers of at most k "
            "vertices, and this problem has a measure or a feasibility rule of its own. "
            "Use optimum on a small instance, or run."
        )
    return cover_problem
